package dev.polytopic.kafka.internal.transactions;

import dev.polytopic.connection.KafkaConnection;
import dev.polytopic.kafka.internal.MessageLimits;
import dev.polytopic.kafka.internal.Sender;
import java.io.Serializable;
import java.util.Map;

/**
 * What the driver sends to each task of an exactly-once write.
 *
 * @param kafka the cluster
 * @param name the write
 * @param partitioningId goes into each task's entry; empty if the version is finished, so that tasks only compute the
 *     digest of their rows
 * @param ledgerOffset the offset after the driver's entry. A task that finds a newer entry of the driver must not send
 * @param committedTasks the tasks to skip whole, because a failed run with the same partitioning committed them
 * @param found the messages to skip, because failed runs with other partitionings committed them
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
