/** What Kafka Connect needs for the ingest race. It uses nothing of Polytopic's. */
@NullMarked
package dev.polytopic.benchmarks.connect;

import org.jspecify.annotations.NullMarked;
