/**
 * Shows a running stream's metrics and offsets to monitoring tools. Start at {@code QueryMonitor}. Uses
 * {@code kafka.internal}.
 */
@NullMarked
package dev.polytopic.kafka.internal.monitor;

import org.jspecify.annotations.NullMarked;
