/** From Kafka's records to typed tables: subscribing, decoding, counting, dead letters and incremental runs. */
@NullMarked
package dev.polytopic.spark.internal.read;

import org.jspecify.annotations.NullMarked;
