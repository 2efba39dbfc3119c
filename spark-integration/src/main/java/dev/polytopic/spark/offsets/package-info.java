/** Where incremental reads keep their offsets. Uses core, and {@code internal.kafka} for the consumer-group store. */
@NullMarked
package dev.polytopic.spark.offsets;

import org.jspecify.annotations.NullMarked;
