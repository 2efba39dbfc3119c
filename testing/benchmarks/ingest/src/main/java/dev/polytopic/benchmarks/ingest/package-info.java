/** The race from Kafka to Iceberg tables. Each contestant is a process of its own, and is measured from outside. */
@NullMarked
package dev.polytopic.benchmarks.ingest;

import org.jspecify.annotations.NullMarked;
