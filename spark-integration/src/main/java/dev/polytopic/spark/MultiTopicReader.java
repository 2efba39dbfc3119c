package dev.polytopic.spark;

import dev.polytopic.connection.KafkaConnection;
import dev.polytopic.kafka.internal.ReplayScope;
import dev.polytopic.model.Model;
import dev.polytopic.model.MultiTopicModel;
import dev.polytopic.model.TopicModel;
import dev.polytopic.model.internal.TopicIndex;
import dev.polytopic.spark.errors.Mode;
import dev.polytopic.spark.errors.ReplayReport;
import dev.polytopic.spark.internal.catalyst.Catalyst;
import dev.polytopic.spark.internal.catalyst.Connector;
import dev.polytopic.spark.internal.options.OptionTable;
import dev.polytopic.spark.internal.options.Options;
import dev.polytopic.spark.internal.options.ReadSettings;
import dev.polytopic.spark.internal.read.KafkaSource;
import dev.polytopic.spark.internal.read.LazyRecords;
import dev.polytopic.spark.internal.table.BoundModel;
import dev.polytopic.spark.offsets.OffsetStore;
import java.util.Collections;
import java.util.List;
import java.util.stream.Stream;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Row;
import org.apache.spark.sql.SparkSession;

/**
 * Reads a model's topics as typed tables. Immutable.
 *
 * <p>The model and the options are validated on the driver first; a
 * {@link dev.polytopic.validation.ValidationException} lists every problem, and names topics that do not exist. A
 * cluster that cannot be reached is a {@link dev.polytopic.connection.KafkaAccessException}. Only committed messages
 * are read, unless the connection sets {@code isolation.level}.
 */
public final class MultiTopicReader {
    private final ReadSettings settings;

    private MultiTopicReader(ReadSettings settings) {
        this.settings = settings;
    }

    /** A reader from a cluster. */
    public static MultiTopicReader of(KafkaConnection kafka, Model model) {
        return new MultiTopicReader(new ReadSettings(kafka, model, Options.NONE));
    }

    /** A reader from the model's own connection. {@link #decode} needs none. */
    public static MultiTopicReader of(Model model) {
        return new MultiTopicReader(new ReadSettings(model.connection().orElse(null), model, Options.NONE));
    }

    /** This reader with another way to treat bad messages. The default is {@link Mode#PERMISSIVE}, and {@link Mode#FAILFAST} under a view. */
    public MultiTopicReader mode(Mode mode) {
        return option(OptionTable.MODE.name(), mode.name());
    }

    /**
     * This reader with one more option, in any letter case: {@code mode}, {@code view}, any other that the data source has for a read,
     * or one of Spark's Kafka source. {@code topic}, {@code subscribe} and
     * {@code kafka.*} are refused, since the model and the connection settle them.
     */
    public MultiTopicReader option(String name, String value) {
        Options all = settings.options().with(Collections.singletonMap(name, value));
        if (all.has(OptionTable.DEAD_LETTER_TOPIC)) {
            Connector.requireClient();
        }
        return new MultiTopicReader(new ReadSettings(settings.kafka(), settings.model(), all));
    }

    /** This reader, also sending each bad message to a topic, which is created if it is missing. */
    public MultiTopicReader deadLetterTopic(String topic) {
        return option(OptionTable.DEAD_LETTER_TOPIC.name(), topic);
    }

    /** This reader for some of the model's topics. The others stay out, even if a kept topic's pattern matches them. */
    public MultiTopicReader only(String... topics) {
        MultiTopicModel whole =
                MultiTopicModel.of(settings.model().name(), settings.model().topics());
        List<String> kept =
                Stream.of(topics).map(whole::topic).map(TopicModel::name).toList();
        Model part = MultiTopicModel.of(whole.name(), TopicIndex.narrow(whole.topics(), kept));
        return new MultiTopicReader(new ReadSettings(settings.kafka(), part, settings.options()));
    }

    /** A batch: by default, all that the topics hold now. Its offsets are fixed here, so every action sees the same. */
    public TopicRecords read(SparkSession spark) {
        Connector.require();
        KafkaSource source = new KafkaSource(spark, settings);
        return new TopicRecords(source.boundModel(), source.batch());
    }

    /** A stream. One without a checkpoint yet starts at the earliest offsets, unless an option says otherwise. */
    public TopicRecords readStream(SparkSession spark) {
        Connector.require();
        KafkaSource source = new KafkaSource(spark, settings);
        return new TopicRecords(source.boundModel(), source.stream());
    }

    /**
     * Decodes any frame of Kafka's shape, batch or streaming. It needs {@code value}, and {@code topic} if the model
     * has several. Keys and values may be BINARY or STRING. Other columns are kept.
     */
    public TopicRecords decode(Dataset<Row> records) {
        BoundModel boundModel = BoundModel.of(settings, records.schema(), Catalyst.timeZone(records.sparkSession()));
        return new TopicRecords(boundModel, new LazyRecords(boundModel, records));
    }

    /** A batch read that goes on where its last run stopped. */
    public IncrementalReader incremental(OffsetStore store) {
        return new IncrementalReader(settings, store, Long.MAX_VALUE);
    }

    /**
     * Sends the dead letters that parse under this model back to their topics, each once. What has been sent is kept
     * in the topic {@code <dead-letter topic>.replayed}. Needs no Spark session.
     *
     * <p>A copy that has become a dead letter again is only counted, as {@link ReplayReport#cameBack}.
     */
    public ReplayReport replay() {
        return replayer().run();
    }

    /** A {@link #replay} that can be tried first, limited to some topics, or sent to another topic. */
    public Replayer replayer() {
        Connector.requireClient();
        return new Replayer(settings, ReplayScope.ALL);
    }
}
