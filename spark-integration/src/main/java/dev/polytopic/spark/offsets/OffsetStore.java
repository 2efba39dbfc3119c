package dev.polytopic.spark.offsets;

import dev.polytopic.connection.KafkaConnection;
import dev.polytopic.spark.internal.catalyst.Connector;

/** Keeps the offsets of one incremental read between its runs. Used on the driver only. */
public interface OffsetStore {
    /**
     * A JSON file on any Hadoop file system, with the active Spark session's Hadoop settings. Its folder is made if
     * needed.
     */
    static OffsetStore file(String path) {
        return new FileOffsetStore(path);
    }

    /**
     * The committed offsets of a Kafka consumer group, which lag monitors can see. Commits use the transactional id
     * {@code polytopic-offsets-<group>}. Kafka forgets an idle group after {@code offsets.retention.minutes}, and the
     * next run then starts from the beginning.
     */
    static OffsetStore consumerGroup(KafkaConnection kafka, String group) {
        Connector.requireClient();
        return new GroupOffsetStore(kafka, group);
    }

    /**
     * The stored offsets, or {@link Offsets#NONE} if none were ever stored.
     *
     * @throws OffsetStoreException if they are there but cannot be read; never start again in silence
     */
    Offsets load();

    /**
     * Replaces the stored offsets, all or none, if they are still those that the run started from.
     *
     * @throws OffsetStoreException if they are not, or cannot be written
     */
    void commit(Offsets loaded, Offsets next);
}
