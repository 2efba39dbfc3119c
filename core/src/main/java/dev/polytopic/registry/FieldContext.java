package dev.polytopic.registry;

import dev.polytopic.codec.CodecContext;
import dev.polytopic.codec.Option;
import dev.polytopic.codec.Side;
import dev.polytopic.codec.internal.OptionPaths;
import dev.polytopic.connection.RegistryConnection;
import dev.polytopic.schema.SchemaSource;
import dev.polytopic.text.TextRules;
import dev.polytopic.type.Type;
import java.io.Serializable;
import java.net.URI;
import java.time.ZoneId;
import java.util.LinkedHashMap;
import java.util.Map;
import java.util.Optional;
import java.util.function.Supplier;

/** A format's context, as the schema of one top-level field sees it: the options' paths start within that field. */
record FieldContext(CodecContext whole, String field) implements CodecContext {
    private static final Map<Option<?>, Option<?>> PATTERN_OF_UNIT =
            Map.of(TextRules.TIMESTAMP_UNIT, TextRules.TIMESTAMP_FORMAT, TextRules.DATE_UNIT, TextRules.DATE_FORMAT);

    @Override
    public <T> T option(Option<T> option) {
        return forField(option).orElseGet(() -> whole.option(option));
    }

    @Override
    public <T> Optional<T> given(Option<T> option) {
        // A unit overrides a pattern, so a field with its own pattern must not inherit a unit.
        Option<?> pattern = PATTERN_OF_UNIT.get(option);
        Optional<T> inherited = whole.given(option)
                .filter(value -> pattern == null || forField(pattern).isEmpty());
        return forField(option).or(() -> inherited);
    }

    @Override
    public <T> Map<String, T> givenByPath(Option<T> option) {
        Map<String, T> values = beneath(option);
        values.remove("");
        return values;
    }

    private <T> Optional<T> forField(Option<T> option) {
        return Optional.ofNullable(beneath(option).get(""));
    }

    private <T> Map<String, T> beneath(Option<T> option) {
        Map<String, T> values = new LinkedHashMap<>();
        whole.givenByPath(option)
                .forEach((path, value) -> OptionPaths.beneath(path, field).ifPresent(rest -> values.put(rest, value)));
        return values;
    }

    @Override
    public <T extends Serializable> T pin(String name, Class<T> type, Supplier<T> computation) {
        return whole.pin(field + " " + name, type, computation);
    }

    @Override
    public void problem(String message) {
        whole.problem("within " + field + ": " + message);
    }

    @Override
    public void note(String message) {
        whole.note("within " + field + ": " + message);
    }

    @Override
    public URI resolve(String path) {
        return whole.resolve(path);
    }

    @Override
    public Optional<SchemaSource> schema() {
        return whole.schema();
    }

    @Override
    public Type type() {
        return whole.type();
    }

    @Override
    public boolean isSerializing() {
        return whole.isSerializing();
    }

    @Override
    public boolean isValidating() {
        return whole.isValidating();
    }

    @Override
    public Optional<Type> columns() {
        return whole.columns();
    }

    @Override
    public Optional<String> topic() {
        return whole.topic();
    }

    @Override
    public Side side() {
        return whole.side();
    }

    @Override
    public Optional<RegistryConnection> registry() {
        return whole.registry();
    }

    @Override
    public ZoneId defaultTimeZone() {
        return whole.defaultTimeZone();
    }
}
