package dev.polytopic.kafka.internal.transactions;

import com.fasterxml.jackson.annotation.JsonProperty;

/**
 * A task's entry in the ledger. It is committed in the same transaction as the task's messages, and so proves that they
 * were sent.
 *
 * @param partitioningId the {@link WriterState#partitioningId} of its run
 * @param written what it sent
 */
record TaskEntry(@JsonProperty("layout") String partitioningId, Written written) {}
