package dev.polytopic.csv;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.stream.Collectors.joining;
import static org.assertj.core.api.Assertions.assertThat;

import com.opencsv.CSVReader;
import com.opencsv.CSVReaderBuilder;
import com.opencsv.CSVWriter;
import com.opencsv.ICSVParser;
import com.opencsv.RFC4180ParserBuilder;
import com.opencsv.exceptions.CsvException;
import dev.polytopic.contract.Seeded;
import dev.polytopic.message.Messages;
import java.io.IOException;
import java.io.StringReader;
import java.io.StringWriter;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import net.jqwik.api.Arbitraries;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class OpenCsvDifferentialTest {
    private final Messages messages = Messages.of(Csv.format("ARRAY<STRUCT<a: STRING, b: STRING, c: STRING>>"));

    @Test
    void readsWhatOpenCsvWrites() throws IOException {
        for (List<List<String>> table : tables("ab ,\"\\\r\né")) {
            StringWriter text = new StringWriter();
            try (CSVWriter writer = new CSVWriter(text)) {
                table.forEach(row -> writer.writeNext(row.toArray(String[]::new)));
            }
            assertThat(messages.parse(text.toString().getBytes(UTF_8))).isEqualTo(records(table));
        }
    }

    @ParameterizedTest
    @ValueSource(chars = {',', '\t', '|'})
    void longRowsWithFewQuotesAreWrittenAndReadAsOpenCsvDoes(char separator) {
        Random random = Seeded.random();
        String schema = IntStream.range(0, 26)
                .mapToObj(n -> (char) ('a' + n) + " STRING")
                .collect(joining(","));
        Messages wide = Messages.of(Examples.format(schema, "sep=" + separator));
        ICSVParser library = new RFC4180ParserBuilder().withSeparator(separator).build();
        List<String> cells = List.of("", "", "1", "-5", "#x", "}", "a b", "é東", "x".repeat(70), "a,b", "a\"#b", "a\nb");
        for (int count = 0; count < 2000; count++) {
            String[] row = random.ints(26, 0, cells.size() - 3 * (count % 2))
                    .mapToObj(cells::get)
                    .toArray(String[]::new);
            String line = library.parseToLine(row, false);
            Map<String, Object> record = Examples.record(
                    Stream.of(row).map(cell -> cell.isEmpty() ? null : cell).toArray());
            assertThat(wide.parse(line.getBytes(UTF_8))).as(line).isEqualTo(record);
            assertThat(new String(wide.serialize(record), UTF_8)).isEqualTo(line);
        }
    }

    /** Without carriage returns, which opencsv by default turns into line feeds. */
    @Test
    void openCsvReadsWhatIsWritten() throws IOException, CsvException {
        for (List<List<String>> table : tables("ab ,\"\\\né")) {
            String text = new String(messages.serialize(records(table)), UTF_8);
            try (CSVReader reader = new CSVReaderBuilder(new StringReader(text))
                    .withCSVParser(new RFC4180ParserBuilder().build())
                    .build()) {
                assertThat(reader.readAll().stream().map(List::of)).as(text).isEqualTo(table);
            }
        }
    }

    private static List<List<List<String>>> tables(String alphabet) {
        return Seeded.sample(
                Arbitraries.strings()
                        .withChars(alphabet)
                        .ofMaxLength(6)
                        .list()
                        .ofSize(3)
                        .list()
                        .ofMaxSize(4),
                500);
    }

    private static List<Map<String, Object>> records(List<List<String>> table) {
        return table.stream().map(row -> Examples.record(row.toArray())).toList();
    }
}
