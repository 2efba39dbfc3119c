package dev.polytopic.kafka.internal.transactions;

import com.fasterxml.jackson.annotation.JsonProperty;

/**
 * A task's entry in the ledger, which is committed together with its messages.
 *
 * @param partitioningId the {@link WriterState#partitioningId} under which it ran
 * @param written what it sent
 */
record TaskEntry(@JsonProperty("layout") String partitioningId, Written written) {}
