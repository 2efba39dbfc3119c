/** Where incremental reads keep their place. Uses core, and {@code internal.kafka} for the consumer-group store. */
@NullMarked
package dev.polytopic.spark.offsets;

import org.jspecify.annotations.NullMarked;
