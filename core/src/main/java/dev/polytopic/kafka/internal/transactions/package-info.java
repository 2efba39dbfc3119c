/** Exactly-once writes, built on Kafka's transactions and a ledger topic. Start at {@code ExactlyOnceWrite}. */
@NullMarked
package dev.polytopic.kafka.internal.transactions;

import org.jspecify.annotations.NullMarked;
