package dev.polytopic.spark.internal.source;

import static java.util.Objects.requireNonNull;

import dev.polytopic.codec.Side;
import dev.polytopic.connection.KafkaConnection;
import dev.polytopic.connection.RegistryConnection;
import dev.polytopic.format.Format;
import dev.polytopic.kafka.internal.Clients;
import dev.polytopic.kafka.internal.Cluster;
import dev.polytopic.model.Model;
import dev.polytopic.model.MultiTopicModel;
import dev.polytopic.model.TopicModel;
import dev.polytopic.model.internal.Aliases;
import dev.polytopic.model.internal.ModelOption;
import dev.polytopic.model.internal.RegistryTopics;
import dev.polytopic.schema.SchemaSource;
import dev.polytopic.schema.internal.Locations;
import dev.polytopic.spark.internal.fetch.Fetch;
import dev.polytopic.spark.internal.options.EntryPoint;
import dev.polytopic.spark.internal.options.JobOption;
import dev.polytopic.spark.internal.options.OptionTable;
import dev.polytopic.spark.internal.options.Options;
import dev.polytopic.spark.internal.options.ReadSettings;
import dev.polytopic.spark.internal.options.View;
import dev.polytopic.spark.internal.table.TableId;
import dev.polytopic.validation.ValidationException;
import dev.polytopic.validation.internal.NameSuggestions;
import dev.polytopic.validation.internal.Problems;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import org.jspecify.annotations.Nullable;

/** Resolves options to topics: those of a model, of {@code value.*} and {@code key.*}, or of a registry. */
public final class TopicSet {
    private final Options options;
    private final @Nullable MultiTopicModel model;
    private final @Nullable RegistryConnection registry;
    private final @Nullable KafkaConnection connection;
    private @Nullable RegistryTopics registryTopics;

    /**
     * Reads the model, if there is one.
     *
     * @throws ValidationException if it is wrong, or the options describe no topics
     */
    public TopicSet(Options options) {
        this(options, modelIn(options));
    }

    /** For a model that was made in Java, or none. One without topics only names the servers. */
    public TopicSet(Options options, Optional<MultiTopicModel> described) {
        this.options = options;
        Optional<String> registryUrl = options.find(OptionTable.REGISTRY_URL);
        MultiTopicModel whole = described
                .map(given -> ModelOption.withRegistryAt(registryUrl.orElse(null), given))
                .orElse(null);
        registry = (whole == null ? registryUrl.map(RegistryConnection::to) : whole.registry()).orElse(null);
        connection = whole == null ? null : whole.connection().orElse(null);
        model = whole == null || (whole.topics().isEmpty() && registry != null) ? null : whole;
        if (model == null && registry == null) {
            throw new ValidationException(
                    "no topics are described; set the option model, or topic with value.codec, or registryUrl");
        }
    }

    /** Reports unknown option names, which Spark would silently ignore, and invalid values of write options. */
    static void check(Options options, Problems problems) {
        options.checkNames(problems, EntryPoint.DATA_SOURCE);
        options.checkValues(problems, JobOption.Scope.WRITE);
    }

    /** The model's cluster, overridden by the {@code kafka.*} properties among the given options. */
    public KafkaConnection kafka(Options latest) {
        Map<String, String> properties = Clients.propertiesAmong(latest.given());
        return Optional.ofNullable(connection)
                .or(() ->
                        Optional.ofNullable(properties.get("bootstrap.servers")).map(KafkaConnection::to))
                .orElseThrow(() -> new ValidationException(
                        "no cluster is named; set the option kafka.bootstrap.servers, or give the model a connection"))
                .withProperties(properties);
    }

    /** Empty if a registry alone describes the topics. */
    public Optional<MultiTopicModel> model() {
        return Optional.ofNullable(model);
    }

    /**
     * What {@code view=raw} reads. A topic without a subject is looked up again each time, since its producer registers
     * the subject only with its first message.
     */
    public Fetch rawFetch() {
        Options raw = options.with(OptionTable.VIEW, View.RAW.name());
        if (model != null || options.has(OptionTable.TOPIC)) {
            return Fetch.open(ReadSettings.among(raw, chosen(), kafka(options)));
        }
        Set<String> known = ConcurrentHashMap.newKeySet();
        Model all = TopicModel.builder("all", Format.binary()).pattern(".*").build();
        return Fetch.open(ReadSettings.among(raw, all, kafka(options)))
                .only(() ->
                        topic -> known.contains(topic) || (fromRegistry(topic).isPresent() && known.add(topic)));
    }

    /** The topics' names. */
    List<String> names() {
        if (model != null) {
            return model.topics().stream().map(TopicModel::name).toList();
        }
        Set<String> existing = Cluster.ask(kafka(options), Cluster::topicNames);
        return registryTopics().names().stream()
                .filter(existing::contains)
                .filter(this::passesPattern)
                .toList();
    }

    /** Without a model, {@code subscribePattern} narrows the registry's topics. */
    boolean passesPattern(String topic) {
        return model != null
                || options.find(OptionTable.SUBSCRIBE_PATTERN)
                        .map(pattern -> pattern.matcher(topic).matches())
                        .orElse(true);
    }

    /** The options for reading these topics. A pattern that selected them is dropped, or it could add others. */
    Options ofRead() {
        return isByPattern() ? new Options(options.without(List.of(OptionTable.SUBSCRIBE_PATTERN))) : options;
    }

    /** Whether a registry and the option {@code subscribePattern} are all that says which topics a read takes. */
    boolean isByPattern() {
        return model == null
                && options.has(OptionTable.SUBSCRIBE_PATTERN)
                && !options.has(OptionTable.TOPIC)
                && !options.has(OptionTable.ASSIGN);
    }

    /**
     * A model of the topics that have a subject now and match {@code subscribePattern}. Read it without that option.
     * Otherwise a topic created later would have no column, and a stream would treat its messages as bad.
     *
     * @throws ValidationException if there are none
     */
    public MultiTopicModel ofSubjects() {
        Aliases aliases = new Aliases(List.of());
        List<TopicModel> topics = names().stream()
                .flatMap(name -> fromRegistry(name).stream())
                .map(aliases::distinguish)
                .toList();
        if (topics.isEmpty()) {
            throw new ValidationException(registry + " has a subject " + subjectOf("TOPIC")
                    + " for no topic of the cluster"
                    + (options.has(OptionTable.SUBSCRIBE_PATTERN) ? " whose whole name matches subscribePattern" : ""));
        }
        return MultiTopicModel.of("registry", topics).withRegistry(requireNonNull(registry));
    }

    /**
     * The topic of a name.
     *
     * @throws ValidationException with the nearest names, if there is none
     */
    public TopicModel named(String name) {
        return find(name)
                .orElseThrow(() -> new ValidationException((model == null
                                ? registry + " has no subject " + subjectOf(name)
                                : "the model has no topic " + name)
                        + NameSuggestions.advice(name, names())));
    }

    /** The topic that the option {@code topic} names, or else all. */
    Model chosen() {
        Optional<String> name = options.find(OptionTable.TOPIC);
        if (name.isPresent()) {
            return named(name.get());
        }
        if (model == null) {
            throw new ValidationException(
                    "with a registry and no model, name a topic with the option topic; a read also takes subscribePattern");
        }
        return model;
    }

    /** A topic by any name that {@link TableId#find} takes. */
    public Optional<TopicModel> find(String name) {
        if (model == null) {
            return fromRegistry(name)
                    .or(() -> names().stream()
                            .map(topic ->
                                    TopicModel.builder(topic, Format.binary()).build())
                            .filter(topic -> topic.name().equalsIgnoreCase(name)
                                    || topic.alias().equalsIgnoreCase(name))
                            .reduce((one, other) -> {
                                throw new ValidationException(name + " may be " + one.name() + " or " + other.name()
                                        + "; write the topic's own name");
                            })
                            .flatMap(topic -> fromRegistry(topic.name())));
        }
        model.validateSettings();
        List<TopicModel> topics = model.topics();
        return TableId.find(name, topics).map(id -> id.modelAmong(topics));
    }

    /** A topic as its subjects describe it. */
    public Optional<TopicModel> fromRegistry(String topic) {
        return registryTopics().find(topic);
    }

    private String subjectOf(String topic) {
        return registryTopics().subjectOf(topic, Side.VALUE);
    }

    /** Made on first use, since a model's topics need neither the search for the registry's plug-in nor its jar. */
    private synchronized RegistryTopics registryTopics() {
        if (registryTopics == null) {
            registryTopics = new RegistryTopics(requireNonNull(registry));
        }
        return registryTopics;
    }

    private static Optional<MultiTopicModel> modelIn(Options options) {
        Map<String, String> value = options.under("value.");
        Map<String, String> key = options.under("key.");
        if (value.isEmpty() && key.isEmpty()) {
            return options.find(OptionTable.MODEL).map(ModelOption::load);
        }
        Problems problems = new Problems();
        if (options.find(OptionTable.MODEL).isPresent()) {
            problems.add("a model and the options value.* or key.* both describe formats; keep one");
        }
        Optional<String> name = options.find(OptionTable.TOPIC);
        if (name.isEmpty()) {
            problems.add("the options value.* and key.* describe one topic; name it with the option topic");
        }
        Optional<Format> ofValue = problems.attempt(() -> formatIn(value, "value."));
        Optional<Format> ofKey = key.isEmpty() ? Optional.empty() : problems.attempt(() -> formatIn(key, "key."));
        problems.throwIfAny();
        TopicModel.Builder topic = TopicModel.builder(name.orElseThrow(), ofValue.orElseThrow());
        ofKey.ifPresent(topic::key);
        return Optional.of(MultiTopicModel.of(name.orElseThrow(), List.of(topic.build())));
    }

    private static Format formatIn(Map<String, String> options, String prefix) {
        String codec = options.remove("codec");
        String text = options.remove("schema");
        String file = options.remove("schemaFile");
        if (codec == null) {
            throw new ValidationException("the option " + prefix + "codec is missing");
        }
        if (text != null && file != null) {
            throw new ValidationException(prefix + "schema and " + prefix + "schemaFile are both set; keep one");
        }
        Format format = Format.of(codec).withOptions(options);
        if (file != null) {
            return format.withSchema(SchemaSource.at(Locations.of(file)));
        }
        return text == null ? format : format.withSchema(text);
    }
}
