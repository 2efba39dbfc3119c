package dev.polytopic.kafka.internal.transactions;

import dev.polytopic.connection.KafkaConnection;
import dev.polytopic.kafka.internal.MessageLimits;
import dev.polytopic.kafka.internal.Sender;
import java.io.Serializable;
import java.util.Map;

/**
 * What the driver tells the tasks of an exactly-once write.
 *
 * @param kafka the cluster
 * @param name the write
 * @param partitioningId the layout for their markers; empty if the version is finished, so that they only take their rows' digest
 * @param ledgerOffset the offset after the driver's entry, from which a task looks for a newer one
 * @param committedTasks the tasks that an earlier run of this layout has committed
 * @param found the messages that earlier layouts have committed
 */
public record TaskOrders(
        KafkaConnection kafka,
        WriteName name,
        String partitioningId,
        long ledgerOffset,
        Map<Integer, Digest> committedTasks,
        FoundMessages found)
        implements Serializable {
    /** The sender of one attempt of a task. */
    public Sender newSender(int task, boolean isFirstAttempt, MessageLimits limits) {
        return new TransactionalSender(this, task, isFirstAttempt, limits);
    }
}
