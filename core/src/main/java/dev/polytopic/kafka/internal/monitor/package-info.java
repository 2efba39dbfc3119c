/**
 * Exposes a running stream to monitoring tools, without Spark: each topic's metrics, and its offsets in a consumer
 * group. Start at {@code QueryMonitor}. Uses {@code kafka.internal}.
 *
 * <p>A source reports when Spark asks for its progress, right after the batch. Spark's own {@code commit} comes a batch
 * later, and never for a run's last.
 */
@NullMarked
package dev.polytopic.kafka.internal.monitor;

import org.jspecify.annotations.NullMarked;
