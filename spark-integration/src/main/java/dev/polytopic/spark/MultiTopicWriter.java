package dev.polytopic.spark;

import dev.polytopic.connection.KafkaConnection;
import dev.polytopic.model.Model;
import dev.polytopic.spark.internal.catalyst.Catalyst;
import dev.polytopic.spark.internal.catalyst.Connector;
import dev.polytopic.spark.internal.write.DeliverySettings;
import dev.polytopic.spark.internal.write.TopicWrite;
import dev.polytopic.spark.internal.write.WritePlan;
import dev.polytopic.spark.internal.write.WriteSettings;
import dev.polytopic.validation.ValidationException;
import java.util.HashMap;
import java.util.Map;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Row;
import org.apache.spark.sql.streaming.DataStreamWriter;

/**
 * Writes each row of a DataFrame to the topic that its routing column names, in that topic's own format. Immutable.
 *
 * <p>The model is validated against the frame on the driver, before anything is created, registered or sent; a
 * {@link ValidationException} lists every problem. A row that does not fit fails its task with a
 * {@link dev.polytopic.spark.errors.BadDataException}, unless there is a dead-letter topic. Unless {@link #delivery} says otherwise, sending is at least
 * once: a failed write may have sent some rows, and a retried task sends its rows again.
 */
public final class MultiTopicWriter {
    private final TopicWrite write;

    private MultiTopicWriter(TopicWrite write) {
        this.write = write;
    }

    /** A writer to a cluster. */
    public static MultiTopicWriter of(KafkaConnection kafka, Model model) {
        return new MultiTopicWriter(TopicWrite.of(kafka, WriteSettings.of(model)));
    }

    /** A writer to the model's own connection. {@link #encode} needs none. */
    public static MultiTopicWriter of(Model model) {
        return new MultiTopicWriter(TopicWrite.of(model.connection().orElse(null), WriteSettings.of(model)));
    }

    /** This writer with another policy for topics that already exist. The default is to append. */
    public MultiTopicWriter ifExists(IfExists answer) {
        return new MultiTopicWriter(write.withRules(answer == IfExists.ERROR, write.refusesMissing()));
    }

    /** This writer with another policy for topics that are missing. The default is to create them. */
    public MultiTopicWriter ifMissing(IfMissing answer) {
        return new MultiTopicWriter(write.withRules(write.refusesExisting(), answer == IfMissing.ERROR));
    }

    /**
     * This writer with another guarantee. The default is at least once. An exactly-once stream needs only its checkpoint;
     * a batch, also one within {@code foreachBatch}, needs {@link #txnAppId} and {@link #txnVersion}.
     */
    public MultiTopicWriter delivery(Delivery guarantee) {
        DeliverySettings now = write.delivery();
        return new MultiTopicWriter(
                write.with(new DeliverySettings(guarantee == Delivery.EXACTLY_ONCE, now.appId(), now.version())));
    }

    /** This writer under a name for its series of exactly-once writes, which no other job may use. */
    public MultiTopicWriter txnAppId(String name) {
        DeliverySettings now = write.delivery();
        return new MultiTopicWriter(write.with(new DeliverySettings(now.isExactlyOnce(), name, now.version())));
    }

    /** This writer for one write of that series. Versions must grow, and one that is written again sends nothing new. */
    public MultiTopicWriter txnVersion(long version) {
        DeliverySettings now = write.delivery();
        return new MultiTopicWriter(write.with(new DeliverySettings(now.isExactlyOnce(), now.appId(), version)));
    }

    /** This writer, writing the {@code headers} column of a frame that is already Kafka-shaped. */
    public MultiTopicWriter includeHeaders() {
        WriteSettings settings = write.settings();
        return with(new WriteSettings(settings.model(), settings.textOptions(), true, settings.deadLetterTopic()));
    }

    /** This writer, sending each row with an unknown topic, an unfit value or too many bytes to a topic, as JSON, instead of failing. */
    public MultiTopicWriter deadLetterTopic(String topic) {
        Connector.requireClient();
        WriteSettings settings = write.settings();
        return with(new WriteSettings(settings.model(), settings.textOptions(), settings.includeHeaders(), topic));
    }

    /**
     * This writer, told how its string columns spell numbers and times: {@code locale}, {@code timeZone},
     * {@code dateFormat}, {@code timestampFormat}, {@code timestampUnit} or {@code dateUnit}. With
     * {@code roundWholeNumbers}, any column may be rounded into a FLOAT or a DOUBLE. The messages follow their own formats.
     */
    public MultiTopicWriter textOption(String name, String value) {
        WriteSettings settings = write.settings();
        Map<String, String> options = new HashMap<>(settings.textOptions());
        options.keySet().removeIf(name::equalsIgnoreCase);
        options.put(name, value);
        return with(
                new WriteSettings(settings.model(), options, settings.includeHeaders(), settings.deadLetterTopic()));
    }

    /**
     * Sends a batch.
     *
     * @return how many messages went to each topic that got any, the dead-letter topic too; none if an earlier run
     *     has finished this exactly-once write
     * @throws dev.polytopic.connection.KafkaAccessException if the cluster cannot be reached, or refuses the login
     */
    public Map<String, Long> write(Dataset<Row> rows) {
        Connector.require();
        return write.batch(rows);
    }

    /**
     * As {@link #write}, but serializes every row once beforehand, so that a row that does not fit fails the write
     * before any topic is created or any message is sent. The frame is computed twice.
     */
    public Map<String, Long> checkAndWrite(Dataset<Row> rows) {
        Connector.require();
        return write.checkedBatch(rows);
    }

    /**
     * Sets up the topics now, and gives a stream's writer, which still needs its checkpoint and its start.
     *
     * @throws dev.polytopic.connection.KafkaAccessException if the cluster cannot be reached, or refuses the login
     */
    public DataStreamWriter<Row> writeStream(Dataset<Row> rows) {
        Connector.require();
        return write.stream(rows);
    }

    /**
     * The records, batch or streaming, without sending them: {@code topic}, {@code key}, {@code value},
     * {@code headers} and {@code partition}. Kafka is not contacted; a schema registry is.
     */
    public Dataset<Row> encode(Dataset<Row> rows) {
        return new WritePlan(write.settings(), rows.schema(), Catalyst.timeZone(rows.sparkSession()))
                .encode(rows, Map.of());
    }

    private MultiTopicWriter with(WriteSettings changed) {
        return new MultiTopicWriter(write.with(changed));
    }
}
