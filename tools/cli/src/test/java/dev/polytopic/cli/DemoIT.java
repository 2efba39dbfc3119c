package dev.polytopic.cli;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import java.util.concurrent.TimeUnit;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;
import org.junit.jupiter.api.condition.DisabledOnOs;
import org.junit.jupiter.api.condition.OS;
import org.junit.jupiter.api.io.TempDir;

/** Runs the demo as a new user does: through bin/polytopic of a fresh clone, from an empty folder whose name has a space. */
@DisabledOnOs(OS.WINDOWS)
@Timeout(900)
class DemoIT {
    @TempDir
    Path folder;

    @Test
    void showsFiveFormatsBadMessagesAndAnEvolvingTopicEachTimeItRuns() throws Exception {
        Path desk = Files.createDirectory(folder.resolve("my desk"));

        String first = demo(desk);
        assertShowsEverythingOnce(first);
        assertThat(first.lines()).containsSubsequence(readmesExcerpt());
        assertShowsEverythingOnce(demo(desk));

        assertThat(desk.toFile().list()).containsExactly(".polytopic");
    }

    private static void assertShowsEverythingOnce(String output) {
        assertThat(output.replaceAll("\\s+", " "))
                .containsSubsequence(
                        "Wrote 10 messages",
                        "orders (avro)",
                        "1002 1002 서울 서점 2026-03-04T11:40:00Z 12.00",
                        "customers (json)",
                        "c1 Café Nord Bergen 05003 2024-05-17",
                        "c3 (tombstone)",
                        "payments (protobuf)",
                        "1001 CARD 5850 2026-03-04T10:15:42Z",
                        "stock (csv)",
                        "TEA-1 North, gate 2 140 6.20",
                        "shipments (xml)",
                        "1001 Rail & Road [\"P-77\",\"P-78\"]",
                        "Read 13 messages: 9 good, 1 tombstone, 3 bad",
                        "FROM orders JOIN payments",
                        "1001 Café Nord 58.50 CARD",
                        "1002 서울 서점 12.00 TRANSFER",
                        "reviews (avro)",
                        "TEA-1 5 (none)",
                        "MUG-2 4 Holds its heat",
                        "Read 2 messages: 2 good",
                        "Ingested 13 messages: 9 good, 1 tombstone, 3 bad",
                        "sql --lake ./lake",
                        "1001 Café Nord 58.50 CARD")
                .contains("expected well-formed XML", "set locale", "set dateFormat")
                .doesNotContain("warning", "WARN", "Exception");
        // The launcher's own lines, while it builds, are held to that too.
        assertThat(output.lines())
                .allSatisfy(line -> assertThat(TextTable.widthOf(line)).as(line).isLessThanOrEqualTo(100));
    }

    private static List<String> readmesExcerpt() throws IOException {
        return Files.readString(Path.of("../../README.md"))
                .lines()
                .dropWhile(line -> !line.equals("```text demo"))
                .skip(1)
                .takeWhile(line -> !line.equals("```"))
                .filter(line -> !line.equals("..."))
                .toList();
    }

    private String demo(Path desk) throws IOException, InterruptedException {
        Path log = folder.resolve("log");
        Process demo = new ProcessBuilder(GitClone.launcher().toString(), "demo")
                .directory(desk.toFile())
                .redirectErrorStream(true)
                .redirectOutput(log.toFile())
                .start();
        try {
            Set<ProcessHandle> started = new HashSet<>();
            while (!demo.waitFor(200, TimeUnit.MILLISECONDS)) {
                demo.descendants().forEach(started::add);
            }
            String output = Files.readString(log);
            assertThat(demo.exitValue()).as(output).isZero();
            assertThat(started).isNotEmpty().noneMatch(ProcessHandle::isAlive);
            return output;
        } finally {
            demo.destroyForcibly();
        }
    }
}
