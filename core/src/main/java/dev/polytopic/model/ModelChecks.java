package dev.polytopic.model;

import dev.polytopic.codec.Side;
import dev.polytopic.connection.RegistryConnection;
import dev.polytopic.format.Format;
import dev.polytopic.internal.binding.BindingPurpose;
import dev.polytopic.internal.binding.BoundFormat;
import dev.polytopic.internal.binding.Codecs;
import dev.polytopic.internal.convert.ColumnPath;
import dev.polytopic.internal.convert.Conversion;
import dev.polytopic.internal.convert.PartitionField;
import dev.polytopic.internal.mask.Masks;
import dev.polytopic.registry.Framing;
import dev.polytopic.registry.Framings;
import dev.polytopic.registry.RegistryException;
import dev.polytopic.registry.internal.FramingOptions;
import dev.polytopic.type.Type;
import dev.polytopic.validation.ValidationException;
import dev.polytopic.validation.internal.Problems;
import dev.polytopic.value.BadMessageException;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.TreeMap;
import java.util.regex.Pattern;
import java.util.regex.PatternSyntaxException;

/** The checks of a model that need no DataFrame and no broker. */
final class ModelChecks {
    private static final Pattern LEGAL_NAME = Pattern.compile("(?!\\.\\.?$)[a-zA-Z0-9._-]{1,249}");
    private static final Pattern TABLE_NAME = Pattern.compile("(?:[\\p{L}\\p{N}_]|\\{topic}|\\{type})++");
    private static final String COMPRESSION_TYPE = "compression.type";
    private static final Type ANY_COLUMNS = Type.Struct.of(Type.Field.optional("value", Type.Simple.STRING));

    private ModelChecks() {}

    static void checkSettings(Model model, Problems problems) {
        List<TopicModel> topics = model.topics();
        if (topics.isEmpty()) {
            problems.add("the model has no topics");
        }
        model.topicNameField().ifPresent(column -> checkSingleColumn(column, problems.at("topicNameField")));
        Map<String, String> names = new HashMap<>();
        Map<String, String> aliases = new TreeMap<>(String.CASE_INSENSITIVE_ORDER);
        for (TopicModel topic : topics) {
            Problems here = problems.at(topic.name());
            String sameName = names.put(topic.name().replace('.', '_'), topic.name());
            String sameAlias = aliases.put(topic.alias(), topic.name());
            if (topic.name().equals(sameName)) {
                here.add("duplicate topic name");
            } else if (sameName != null) {
                here.add("the name collides with " + sameName + ", since Kafka takes . and _ for the same");
            } else if (sameAlias != null) {
                here.add("its column " + topic.alias() + " collides with that of " + sameAlias + "; set an alias");
            }
            checkTopic(topic, here);
        }
    }

    private static void checkTopic(TopicModel topic, Problems problems) {
        if (!LEGAL_NAME.matcher(topic.name()).matches()) {
            problems.add("illegal topic name: Kafka allows 1 to 249 ASCII letters, digits, '.', '_' and '-'");
        }
        if (topic.partitions().orElse(1) < 1) {
            problems.add(
                    "partitions must be at least 1, found " + topic.partitions().orElseThrow());
        }
        if (topic.replicas().orElse(1) < 1 || topic.replicas().orElse(1) > Short.MAX_VALUE) {
            problems.add("replicas must be from 1 to 32767, found "
                    + topic.replicas().orElseThrow());
        }
        if (topic.compression().isPresent() && topic.config().containsKey(COMPRESSION_TYPE)) {
            problems.add("compression and config's " + COMPRESSION_TYPE + " are both set; keep one");
        }
        try {
            topic.pattern().ifPresent(Pattern::compile);
        } catch (PatternSyntaxException e) {
            problems.add("pattern is no regular expression: " + e.getDescription());
        }
        checkTable(topic.table(), topic.alias(), problems.at("table"));
        topic.keyFieldName().ifPresent(column -> checkSingleColumn(column, problems.at("keyFieldName")));
        topic.headersFieldName().ifPresent(column -> checkSingleColumn(column, problems.at("headersFieldName")));
        topic.partitionFieldName().ifPresent(column -> checkSingleColumn(column, problems.at("partitionFieldName")));
        topic.valueFieldsNames()
                .forEach(column -> problems.at("valueFieldsNames").attempt(() -> ColumnPath.parse(column)));
    }

    private static void checkTable(TableModel table, String alias, Problems problems) {
        table.name()
                .filter(name -> !name.equals(alias) && !TABLE_NAME.matcher(name).matches())
                .ifPresent(name -> problems.add("a name takes letters, digits, '_', {topic} and {type}, found "
                        + BadMessageException.quote(name)));
        table.partitionBy().forEach(field -> problems.at("partitionBy").attempt(() -> PartitionField.parse(field)));
    }

    private static void checkSingleColumn(String column, Problems problems) {
        if (problems.attempt(() -> ColumnPath.parse(column))
                .filter(ColumnPath::star)
                .isPresent()) {
            problems.add("expected one column, found " + column);
        }
    }

    static void checkFormats(Model model, Problems problems) {
        Codecs codecs = Codecs.discover();
        Set<RegistryConnection> down = new HashSet<>();
        for (TopicModel topic : model.topics()) {
            topic.key().ifPresent(key -> checkFormat(key, topic, Side.KEY, codecs, down, problems));
            checkFormat(topic.value(), topic, Side.VALUE, codecs, down, problems)
                    .ifPresent(type -> checkListedColumns(topic, type, problems.at(topic.name() + " " + Side.VALUE)));
        }
    }

    /** A model may be meant for one direction only, so a format passes if it serves either. */
    private static Optional<Type> checkFormat(
            Format format,
            TopicModel topic,
            Side side,
            Codecs codecs,
            Set<RegistryConnection> down,
            Problems problems) {
        boolean framed =
                Framings.declaredIn(format.options()).flatMap(Framing::registry).isPresent();
        if (framed
                && format.schema().isEmpty()
                && format.registry().filter(down::contains).isPresent()) {
            return Optional.empty(); // Already reported, and each topic would wait through the retries again.
        }
        try {
            BoundFormat bound = BoundFormat.of(
                    format, BindingPurpose.PARSING.on(topic.name(), side).toValidate(), codecs);
            return Optional.of(bound.masks().map(Masks::declared).orElseGet(bound::type));
        } catch (RegistryException failure) {
            format.registry().filter(registry -> failure.isOutage()).ifPresent(down::add);
            problems.at(topic.name() + " " + side).add(String.valueOf(failure.getMessage()));
            return Optional.empty();
        } catch (ValidationException forParsing) {
            BindingPurpose serializing =
                    BindingPurpose.SERIALIZING.on(topic.name(), side).from(ANY_COLUMNS);
            // Retrying with dummy columns would hide what is wrong with a schema that the registry does have.
            boolean conclusive = framed && !FramingOptions.lacksOnlySchema(forParsing);
            if (conclusive || Masks.areAtFault(forParsing) || !binds(format, serializing, codecs)) {
                problems.at(topic.name() + " " + side).addAll(forParsing);
            }
            return Optional.empty();
        }
    }

    private static boolean binds(Format format, BindingPurpose purpose, Codecs codecs) {
        try {
            BoundFormat.of(format, purpose, codecs);
            return true;
        } catch (ValidationException | RegistryException refused) {
            return false;
        }
    }

    private static void checkListedColumns(TopicModel topic, Type type, Problems problems) {
        List<ColumnPath> columns = topic.valueFieldsNames().stream()
                .flatMap(column -> new Problems().attempt(() -> ColumnPath.parse(column)).stream())
                .toList();
        if (columns.isEmpty()
                || columns.size() < topic.valueFieldsNames().size()
                || columns.stream().anyMatch(ColumnPath::star)) {
            return;
        }
        Conversion.checkNames(columns.stream().map(ColumnPath::writtenName).toList(), type, problems);
    }
}
