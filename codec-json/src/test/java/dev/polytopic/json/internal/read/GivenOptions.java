package dev.polytopic.json.internal.read;

import dev.polytopic.codec.CodecContext;
import dev.polytopic.codec.Option;
import dev.polytopic.codec.Side;
import dev.polytopic.connection.RegistryConnection;
import dev.polytopic.schema.SchemaSource;
import dev.polytopic.type.Type;
import java.io.Serializable;
import java.net.URI;
import java.time.ZoneId;
import java.time.ZoneOffset;
import java.util.Optional;
import java.util.function.Supplier;
import java.util.stream.Stream;

/** The context of a type and of options such as {@code a=1 b=2}, for tests that build the codec's parts themselves. */
record GivenOptions(Type type, String options) implements CodecContext {
    @Override
    public <T> Optional<T> given(Option<T> option) {
        return Stream.of(options.split(" "))
                .filter(setting -> setting.startsWith(option.name() + "="))
                .map(setting -> option.parse(setting.substring(option.name().length() + 1)))
                .findFirst();
    }

    @Override
    public <T> T option(Option<T> option) {
        return given(option).orElseGet(() -> option.parse(option.defaultText().orElseThrow()));
    }

    @Override
    public Optional<SchemaSource> schema() {
        return Optional.of(SchemaSource.of(type));
    }

    @Override
    public boolean isSerializing() {
        return false;
    }

    @Override
    public Optional<Type> columns() {
        return Optional.empty();
    }

    @Override
    public Optional<String> topic() {
        return Optional.empty();
    }

    @Override
    public Side side() {
        return Side.VALUE;
    }

    @Override
    public Optional<RegistryConnection> registry() {
        return Optional.empty();
    }

    @Override
    public ZoneId defaultTimeZone() {
        return ZoneOffset.UTC;
    }

    @Override
    public URI resolve(String path) {
        return URI.create(path);
    }

    @Override
    public <T extends Serializable> T pin(String name, Class<T> kind, Supplier<T> computation) {
        return computation.get();
    }

    @Override
    public void problem(String message) {
        throw new AssertionError(message);
    }
}
