package dev.polytopic.cli;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.io.RandomAccessFile;
import java.nio.file.Files;
import java.nio.file.Path;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class MessageCommandsTest {
    @TempDir
    Path folder;

    @Test
    void parsePrintsALineForEachFileAndFailsIfAnyIsBad() throws IOException {
        Run run = Run.of(
                "parse",
                "--codec=json",
                "--schema=a INT, b STRING",
                file("{\"a\": \"two\"}"),
                file("{\"b\": \"é\\n\"}"));
        assertThat(run.out().lines())
                .satisfiesExactly(
                        bad -> assertThat(bad)
                                .startsWith(
                                        "{\"error\":{\"kind\":\"value\",\"path\":\"a\",\"message\":\"a: expected INT"),
                        good -> assertThat(good).isEqualTo("{\"value\":{\"a\":null,\"b\":\"é\\n\"}}"));
        assertThat(run.exitCode()).isOne();
        assertThat(run.err()).isEmpty();
    }

    @ParameterizedTest
    @CsvSource(delimiter = '|', textBlock = """
            DECIMAL(30,10)         | 12345678901234567890.1 | 12345678901234567890.1000000000
            TIMESTAMP              | 2026-03-04 01:00+01:00 | "2026-03-04T00:00:00Z"
            TIMESTAMP_NTZ          | 2026-03-04 01:00       | "2026-03-04T01:00:00"
            INTERVAL DAY TO SECOND | PT90S                  | "PT1M30S"
            DOUBLE                 | NaN                    | "NaN"
            STRING                 | ''                     | ""
            INT                    | ''                     | null
            """)
    void parsePrintsEachTypeExactly(String type, String message, String json) {
        assertThat(Run.withInput(message, "parse", "--codec=plaintext", "--schema", type, "-")
                        .succeeded())
                .isEqualTo("{\"value\":" + json + "}\n");
    }

    @Test
    void parseRefusesAFileLargerThanAnyArrayWithoutLoadingIt() throws IOException {
        Path huge = folder.resolve("huge");
        try (RandomAccessFile sparse = new RandomAccessFile(huge.toFile(), "rw")) {
            sparse.setLength(3_000_000_000L);
        }
        assertThat(Run.of("parse", "--codec=binary", huge).out())
                .contains("\"kind\":\"limit\"", "3000000000 bytes", "maxMessageBytes");
    }

    @Test
    void theSizeLimitIsOnTheMessageAndNotOnItsJson() {
        Object[] call = {"parse", "--codec=binary", "--option", "MAXMESSAGEBYTES=3", "-"};
        assertThat(Run.withInput("abc", call).succeeded()).isEqualTo("{\"value\":\"YWJj\"}\n");
        assertThat(Run.withInput("abcd", call).out()).contains("at most 3 bytes");
    }

    @Test
    void parseRefusesAWrongCallBeforeAnyOutput() throws IOException {
        Path good = file("x");
        Run.of("parse", "--codec=binary", good, folder.resolve("absent"), folder)
                .failedWith(2, "absent does not exist", "is a folder");
        Run.of("parse", "--codec=jsno", good).failedWith(2, "unknown codec", "json");
        Run.of("parse", "--codec=json", "--schema=a NUMBR", good).failedWith(2, "bad schema");
        Run.of("parse", "--codec=json", "--schema=a INT", "--schema-file", good, good)
                .failedWith(2, "keep one");
        Run.of("parse", "--codec=plaintext", "--option=encodin=x", good).failedWith(2, "unknown option", "encoding");
    }

    @Test
    void serializeWritesTheBytesAlone() {
        assertThat(Run.withInput("\"/wA=\"\n", "serialize", "--codec=binary")
                        .bytes()
                        .array())
                .containsExactly(0xff, 0);
        assertThat(Run.withInput("\"\"", "serialize", "--codec=plaintext").succeeded())
                .isEmpty();
    }

    @Test
    void serializeRefusesWhatItWouldLose() {
        Object[] call = {"serialize", "--codec=json", "--schema=id INT"};
        Run.withInput("{\"idd\": 1}", call).failedWith(1, "standard input", "idd");
        Run.withInput("{\"id\": 1.5}", call).failedWith(1, "id: expected INT");
        Run.withInput(" \n", call).failedWith(1, "standard input is empty");
        Run.withInput("null", call).failedWith(1, "null");
    }

    @Test
    void inferPrintsASchemaThatParseTakes() throws IOException {
        Path first = file("{\"unit price\": true}");
        String ddl = Run.of("infer", "--codec=json", first, file("{\"tags\": [\"a\"]}"))
                .succeeded();
        assertThat(ddl).isEqualTo("`unit price` BOOLEAN, tags ARRAY<STRING>\n");
        assertThat(Run.of("parse", "--codec=json", "--schema", ddl, first).succeeded())
                .isEqualTo("{\"value\":{\"unit price\":true,\"tags\":null}}\n");
    }

    @Test
    void inferNamesTheBadSample() throws IOException {
        Path bad = file("{\"a\":");
        Run.of("infer", "--codec=json", file("{}"), bad).failedWith(1, bad + ": ");
        Run.of("infer", "--codec=binary", bad).failedWith(2, "do not describe their own schema");
    }

    private Path file(String content) throws IOException {
        return Files.writeString(Files.createTempFile(folder, "message", ""), content);
    }
}
