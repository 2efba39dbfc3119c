package dev.polytopic.cli.validate;

import dev.polytopic.codec.Option;
import dev.polytopic.codec.Side;
import dev.polytopic.format.Format;
import dev.polytopic.internal.binding.BindingPurpose;
import dev.polytopic.internal.binding.BoundFormat;
import dev.polytopic.internal.binding.Codecs;
import dev.polytopic.internal.binding.RowIdentity;
import dev.polytopic.internal.mask.Mask;
import dev.polytopic.internal.mask.Masks;
import dev.polytopic.model.TableModel;
import dev.polytopic.model.TopicModel;
import dev.polytopic.registry.RegistryException;
import dev.polytopic.schema.SchemaSource;
import dev.polytopic.schema.internal.Locations;
import dev.polytopic.validation.ValidationException;
import dev.polytopic.validation.internal.Problems;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.Set;
import java.util.TreeMap;
import java.util.TreeSet;
import java.util.function.Consumer;
import java.util.regex.Pattern;
import java.util.stream.Stream;

/** Compares the formats that two models give a topic's keys or values. */
final class FormatChanges {
    private static final String MISREAD = "The messages that the topic has would be bad, or be read as other values";

    /** The options that say what a message's bytes mean. The others are about leniency, limits or writing. */
    private static final Pattern MEANING = Pattern.compile(
            "(?i)framing|payload(Compression|Encoding)|records|"
                    + "(json)?encoding|locale|timeZone|(date|timestamp|decimal|binary)Format|(date|timestamp)Unit|nullValue|"
                    + "twoDigitYearStart|message|sep|quote|escape|comment|header|rowTag|attributePrefix|valueTag|envelope|rowKey|sourceTable");

    /** Without these options, their values are refused or obvious. So setting one at first changes no value. */
    private static final Pattern SETTLING = Pattern.compile("(?i)(date|timestamp)Unit|message|rowTag|envelope");

    private final String topic;
    private final Side side;
    private final TopicModel oldEntry;
    private final TopicModel entry;
    private final Format old;
    private final Format next;
    private final Report report;

    FormatChanges(String topic, Side side, TopicModel oldEntry, TopicModel entry, Report report) {
        this.topic = topic;
        this.side = side;
        this.oldEntry = oldEntry;
        this.entry = entry;
        this.report = report;
        old = formatOf(oldEntry);
        next = formatOf(entry);
    }

    void check() {
        int before = report.size();
        Optional<BoundFormat> was = bind(
                withSomeSecret(old),
                reason -> report.note("the old format does not read, so its fields were not compared: " + reason));
        if (!old.codec().equalsIgnoreCase(next.codec())) {
            report.in("codec").finding("it was " + old.codec() + ", and becomes " + next.codec(), MISREAD);
        } else {
            checkOptions(was.map(FormatChanges::masksOf).map(Map::keySet));
        }
        checkIdentity();
        was.ifPresent(earlier -> bind(next, reason -> report.finding(reason, "A read would fail"))
                .ifPresent(later -> compare(earlier, later, before)));
        old.schema()
                .flatMap(SchemaSource::location)
                .filter(file -> next.schema().flatMap(SchemaSource::location).equals(Optional.of(file)))
                .ifPresent(file -> report.note("both models read " + Locations.describe(file)
                        + ", so a change within it cannot be seen; keep the old model beside its own schema files"));
    }

    private void checkIdentity() {
        RowIdentity was = RowIdentity.of(old);
        RowIdentity becomes = RowIdentity.of(next);
        if (!was.equals(becomes)
                && Stream.of(oldEntry, entry).allMatch(model -> model.table().view() == TableModel.View.LATEST)) {
            report.finding(
                    "a row was identified by " + was + ", and would be by " + becomes,
                    "A table that has rows would double them, so ingest would refuse it");
        }
    }

    /** {@code before} is the number of findings before this format was compared. */
    private void compare(BoundFormat was, BoundFormat becomes, int before) {
        checkMasks(was, becomes);
        List<String> required =
                new TypeChanges(topic, side, oldEntry, entry, report).check(was.declaredType(), becomes.declaredType());
        boolean isSameSchema =
                old.schema().equals(next.schema()) && old.options().equals(next.options());
        boolean hasTried = !isSameSchema && report.size() == before && WireProbe.check(was, becomes, report);
        if (hasTried) {
            return;
        }

        boolean isAvro = next.codec().equalsIgnoreCase("avro");
        // Avro's fields may have defaults, which the type does not show.
        boolean mayHaveDefaults = isAvro
                && next.schema()
                        .filter(schema -> schema.toText().matches("(?s).*(\"default\"|=).*"))
                        .isPresent();
        required.forEach(path -> {
            if (mayHaveDefaults) {
                report.in(path).note("it is new and NOT NULL, so it needs a default");
            } else {
                report.in(path)
                        .finding("it is new and NOT NULL", "The messages that the topic has lack it, and would be bad");
            }
        });
        if (isAvro
                && report.size() == before
                && !was.declaredType().equals(becomes.declaredType())
                && next.options().getOrDefault("framing", "none").strip().equalsIgnoreCase("none")
                && !next.options().containsKey("writerSchema")) {
            report.finding("the schema changes, and the messages do not name theirs; set writerSchema", MISREAD);
        }
    }

    /** Binds with a dummy key: the real one may have gone with the last hash, a change that must be reported. */
    private Format withSomeSecret(Format format) {
        Format own = Mask.withKeyFrom(System::getenv, format);
        return Mask.withKeyFrom(variable -> next.options().getOrDefault(Mask.KEY.name(), "unknown"), own);
    }

    private Format formatOf(TopicModel model) {
        return side == Side.KEY ? model.key().orElse(Format.binary()) : model.value();
    }

    private Optional<BoundFormat> bind(Format format, Consumer<String> onRefusal) {
        try {
            return Optional.of(BoundFormat.of(
                    format, BindingPurpose.PARSING.on(topic, side).toValidate()));
        } catch (ValidationException | RegistryException refused) {
            onRefusal.accept(LiveCheck.reasonOf(refused));
            return Optional.empty();
        }
    }

    /** An option of a field counts only if the old schema has that field, as far as its paths are known. */
    private void checkOptions(Optional<Set<String>> oldPaths) {
        Set<String> names = new TreeSet<>(String.CASE_INSENSITIVE_ORDER);
        Stream.of(old, next).forEach(format -> names.addAll(format.options().keySet()));
        for (String name : names) {
            String[] parts = name.split("\\.", 2);
            Optional<Option<?>> declared = Stream.concat(
                            BoundFormat.COMMON_OPTIONS.stream(),
                            Codecs.discover().named(next.codec()).options().stream())
                    .filter(option -> option.name().equalsIgnoreCase(parts[0]))
                    .findFirst();
            Optional<String> was = settingOf(old, name, declared);
            Optional<String> becomes = settingOf(next, name, declared);
            boolean isOfNewField = parts.length == 2
                    && oldPaths.filter(paths -> paths.stream().noneMatch(path -> isWithin(path, parts[1])))
                            .isPresent();
            if (isOfNewField || parts[0].equalsIgnoreCase(Mask.KEY.name()) || isSame(was, becomes, declared)) {
                continue;
            }
            String fact = "it was " + was.orElse("not set") + ", and becomes " + becomes.orElse("not set");
            if (parts[0].equalsIgnoreCase(Mask.OPTION.name())) {
                if (oldPaths.isEmpty()) {
                    report.in(name).finding(fact, "New rows would not be masked as the earlier ones are");
                }
            } else if (MEANING.matcher(parts[0]).matches()
                    && !(was.isEmpty() && SETTLING.matcher(parts[0]).matches())) {
                report.in(name).finding(fact, MISREAD);
            } else {
                // An option of another jar's may be a secret.
                report.in(name).note("the option changes");
            }
        }
    }

    /** An option of a field, or else that of the whole format, or else the default. */
    private static Optional<String> settingOf(Format format, String name, Optional<Option<?>> declared) {
        return Optional.ofNullable(format.options().get(name))
                .or(() -> declared.map(option -> format.options().get(option.name())))
                .or(() -> declared.flatMap(Option::defaultText));
    }

    private static boolean isSame(Optional<String> one, Optional<String> other, Optional<Option<?>> declared) {
        if (one.isEmpty() || other.isEmpty() || one.equals(other) || declared.isEmpty()) {
            return one.equals(other);
        }
        Option<?> option = declared.get();
        return option.name().equals("framing")
                ? one.get().strip().equalsIgnoreCase(other.get().strip())
                : new Problems()
                        .attempt(() -> Objects.equals(option.parse(one.get()), option.parse(other.get())))
                        .orElse(false);
    }

    private static boolean isWithin(String path, String field) {
        return (path + ".")
                .replace("`", "")
                .toLowerCase(Locale.ROOT)
                .startsWith((field + ".").replace("`", "").toLowerCase(Locale.ROOT));
    }

    private void checkMasks(BoundFormat was, BoundFormat becomes) {
        Map<String, Optional<Mask>> masks = masksOf(becomes);
        boolean hasOtherSecret = !Objects.equals(secretOf(was), secretOf(becomes));
        masksOf(was).forEach((path, mask) -> {
            Optional<Mask> now = masks.getOrDefault(path, Optional.empty());
            Report here = report.in(path);
            if (mask.isPresent() && now.isEmpty()) {
                here.finding(
                        "it loses its mask " + mask.get(),
                        masks.containsKey(path)
                                ? "Its values would be read and stored in the clear"
                                : "If messages still have the field, ingest would store it in the clear, as a column or in _rescued");
            } else if (now.isPresent() && !now.equals(mask)) {
                here.finding(
                        "its mask was " + mask.map(Mask::toString).orElse("not set") + ", and becomes " + now.get(),
                        switch (now.get()) {
                            case HASH -> "New rows would hold hashes, which join with none of the earlier rows";
                            case NULL -> "New rows would hold null, and the earlier rows would keep their values";
                            case DROP ->
                                "A reader that names it would fail, and the earlier rows would keep their values";
                        });
            } else if (hasOtherSecret && now.equals(Optional.of(Mask.HASH))) {
                here.finding(
                        "maskKey changes", "A value would get another hash, which joins with none of the earlier rows");
            }
        });
    }

    private static Optional<String> secretOf(BoundFormat format) {
        return Optional.ofNullable(format.format().options().get(Mask.KEY.name()));
    }

    /** Every scalar of a format by its path, with its mask. */
    private static Map<String, Optional<Mask>> masksOf(BoundFormat format) {
        Map<String, Optional<Mask>> masks = new TreeMap<>(String.CASE_INSENSITIVE_ORDER);
        masks.putAll(format.masks()
                .orElseGet(() -> Masks.none(format.declaredType()))
                .byScalar());
        return masks;
    }
}
