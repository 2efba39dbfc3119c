package dev.polytopic.model;

import dev.polytopic.format.Format;
import dev.polytopic.internal.binding.EnvelopeOptions;
import dev.polytopic.internal.convert.PartitionField;
import dev.polytopic.schema.SchemaSource;
import dev.polytopic.schema.internal.Locations;
import dev.polytopic.schema.internal.ModelSyntax;
import dev.polytopic.validation.ValidationException;
import dev.polytopic.validation.internal.Problems;
import java.net.URI;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.SortedMap;
import java.util.TreeMap;
import java.util.TreeSet;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;
import org.snakeyaml.engine.v2.exceptions.MarkedYamlEngineException;
import org.snakeyaml.engine.v2.exceptions.YamlEngineException;
import org.snakeyaml.engine.v2.nodes.Node;

/** Reads one model file, YAML or JSON. */
final class ModelFile {
    private final URI location;
    private final String fileName;
    private final Function<String, @Nullable String> environment;
    private final SortedMap<Integer, Problems> problemsByLine = new TreeMap<>();

    ModelFile(URI location, Function<String, @Nullable String> environment) {
        this.location = location;
        this.fileName = Locations.describe(location).replaceFirst(".*/", "");
        this.environment = environment;
    }

    MultiTopicModel read(String text) {
        MultiTopicModel model = new Section("the model", compose(text), this::atLine, environment).read(this::model);
        Problems problems = new Problems();
        problemsByLine.values().forEach(ofLine -> problems.check(ofLine::throwIfAny));
        if (!problems.isEmpty() && !model.topics().isEmpty()) {
            // We are about to throw, so the caller cannot validate later. Add those problems now.
            ModelChecks.checkSettings(model, problems);
            ModelChecks.checkFormats(model, problems);
        }
        problems.throwIfAny();
        return model;
    }

    private Problems atLine(int line) {
        return problemsByLine.computeIfAbsent(line, first -> new Problems().at(fileName + " line " + line));
    }

    private Node compose(String text) {
        try {
            return ModelSyntax.compose(text).orElseThrow(() -> new ValidationException(fileName + " is empty"));
        } catch (MarkedYamlEngineException e) {
            // The parser's own message quotes the line, which may hold a password.
            String line = e.getProblemMark()
                    .map(mark -> " line " + (mark.getLine() + 1))
                    .orElse("");
            throw new ValidationException(
                    fileName + line + ": neither YAML nor JSON: " + withAdvice(e.getProblem(), text));
        } catch (NumberFormatException e) {
            throw new ValidationException(
                    fileName + ": neither YAML nor JSON: an escape in quotes is cut short or out of range");
        } catch (StackOverflowError e) {
            throw new ValidationException(fileName + " is nested too deeply");
        } catch (YamlEngineException e) {
            throw new ValidationException(fileName + ": neither YAML nor JSON: " + e.getMessage());
        }
    }

    private static String withAdvice(String problem, String text) {
        String advised = problem.replaceFirst("(undefined alias).*", "$1; quote a value that starts with *")
                .replaceFirst("^expected <block end>.*", "$0; check the line's indentation")
                .replaceFirst(
                        "^mapping values are not allowed here",
                        "$0; check the line's indentation, and quote a value that holds a colon")
                .replaceFirst(" \\(Do not use . for indentation\\)", "");
        // Text that was copied from a web page has these, and they look like blanks.
        int noBreak = text.indexOf('\u00a0');
        return noBreak < 0
                ? advised
                : advised + "; line " + text.substring(0, noBreak + 1).lines().count()
                        + " has a no-break space, which YAML does not take for a blank";
    }

    private MultiTopicModel model(Section section) {
        String name = section.text("name").orElse(fileName.replaceFirst("\\.[^.]*$", ""));
        List<TopicModel> topics = section.sections(section.required("topics"), this::topic);
        MultiTopicModel model = section.text("topicNameField")
                .map(column -> MultiTopicModel.of(name, column, topics))
                .orElseGet(() -> MultiTopicModel.of(name, topics));
        model = section.section("connection", new KafkaSection(location)::read)
                .map(model::withConnection)
                .orElse(model);
        return section.section("registry", registry -> RegistrySection.read(registry, location))
                .map(model::withRegistry)
                .orElse(model);
    }

    private Optional<TopicModel> topic(Section section) {
        Optional<String> name = section.text(section.required("name"));
        Optional<Format> value = section.section(section.required("value"), this::format);
        // Dummy values let the topic's other settings be checked too.
        TopicModel.Builder topic = TopicModel.builder(name.orElse("unnamed"), value.orElse(Format.binary()));
        section.section("key", this::format).ifPresent(topic::key);
        section.text("pattern").ifPresent(topic::pattern);
        section.text("keyFieldName").ifPresent(topic::keyFieldName);
        List<String> columns = section.texts("valueFieldsNames");
        value.ifPresent(format -> topic.valueFieldsNames(columns.toArray(String[]::new)));
        section.text("headersFieldName").ifPresent(topic::headersFieldName);
        section.text("partitionFieldName").ifPresent(topic::partitionFieldName);
        section.integer("partitions").ifPresent(topic::partitions);
        section.integer("replicas").ifPresent(topic::replicas);
        section.choice("compression", Compression.class).ifPresent(topic::compression);
        section.textsByName("config").forEach(topic::config);
        section.text("alias").ifPresent(topic::alias);
        section.section("table", ModelFile::table).ifPresent(topic::table);
        return name.map(present -> topic.build());
    }

    private static Optional<TableModel> table(Section section) {
        TableModel table = TableModel.DEFAULT;
        table = section.text("name").map(table::withName).orElse(table);
        table = section.choice("view", TableModel.View.class)
                .map(table::withView)
                .orElse(table);
        table = table.withPartitionBy(
                PartitionField.joinCalls(section.texts("partitionBy")).toArray(String[]::new));
        return Optional.of(section.choice("newFields", TableModel.NewFields.class)
                .map(table::withNewFields)
                .orElse(table));
    }

    private Optional<Format> format(Section section) {
        Optional<Format> format = section.text(section.required("codec"))
                .map(codec -> Format.of(codec).withPathsRelativeTo(location));
        Map<String, String> options = section.textsByName("options", EnvelopeOptions.ROW_KEY.name());
        Set<String> names = new TreeSet<>(String.CASE_INSENSITIVE_ORDER);
        for (String name : options.keySet()) {
            if (!names.add(name)) {
                section.at("options").add("duplicate option " + name + "; option names ignore letter case");
            }
        }
        section.text("framing").ifPresent(framing -> {
            if (names.contains("framing")) {
                section.at("framing").add("framing is also among the options; keep one");
            }
            options.put("framing", framing);
        });
        Optional<String> text = section.textOrJson("schema");
        Optional<String> file = section.text("schemaFile");
        if (text.isPresent() && file.isPresent()) {
            section.at("schemaFile").add("schema and schemaFile are both set; keep one");
        }
        Optional<SchemaSource> schema = text.map(SchemaSource::text)
                .or(() -> file.flatMap(path ->
                        section.at("schemaFile").attempt(() -> SchemaSource.at(Locations.resolve(location, path)))));
        if (schema.isEmpty() && (file.isPresent() || section.node("schema").isPresent())) {
            return Optional.empty();
        }
        return format.map(bare -> schema.map(bare::withSchema).orElse(bare).withOptions(options));
    }
}
