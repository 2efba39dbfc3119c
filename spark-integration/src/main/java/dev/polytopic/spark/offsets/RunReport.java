package dev.polytopic.spark.offsets;

import dev.polytopic.spark.errors.Counts;
import java.util.List;
import java.util.Map;

/**
 * What one incremental run read and committed.
 *
 * @param counts the messages, by topic; a topic without any is left out
 * @param backlog how many offsets {@code maxRecords} left for later runs
 * @param lost what was skipped, on request, because Kafka no longer had it
 */
public record RunReport(Map<String, Counts> counts, long backlog, List<LostRange> lost) {}
