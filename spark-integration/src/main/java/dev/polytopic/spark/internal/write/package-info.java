/** From rows to Kafka's records: matching columns to models, serializing, and creating topics. */
@NullMarked
package dev.polytopic.spark.internal.write;

import org.jspecify.annotations.NullMarked;
