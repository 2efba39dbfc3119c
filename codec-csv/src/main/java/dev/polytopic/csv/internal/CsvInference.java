package dev.polytopic.csv.internal;

import static java.util.Objects.requireNonNull;

import dev.polytopic.internal.infer.ScalarGuess;
import dev.polytopic.type.Type;
import dev.polytopic.value.BadMessageException;
import dev.polytopic.value.BadMessageException.Kind;
import dev.polytopic.value.Slice;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.TreeMap;
import java.util.TreeSet;
import java.util.stream.IntStream;

/** Proposes a schema for sample messages. Without a header, columns are named as in Spark: {@code _c0}, {@code _c1}. */
final class CsvInference {
    private static final int MAX_FIELDS = 10_000;

    private final CsvOptions options;
    private final Rows rows;
    private final List<String> names = new ArrayList<>();
    private final Map<String, ScalarGuess> guesses = new TreeMap<>(String.CASE_INSENSITIVE_ORDER);
    private boolean manyRecords;

    CsvInference(CsvOptions options) {
        this.options = options;
        rows = new Rows(options);
    }

    void add(byte[] sample) {
        Slice text = options.encoding().toUtf8(sample);
        rows.open(text);
        List<String> columns = options.header() ? readHeader(text) : numberColumns();
        for (String name : columns) {
            if (!name.isEmpty() && guesses.putIfAbsent(name, new ScalarGuess(options.rules())) == null) {
                names.add(name);
            }
            if (names.size() > MAX_FIELDS) {
                throw new BadMessageException(Kind.LIMIT, "samples with at most " + MAX_FIELDS + " fields", "more");
            }
        }
        int records = 0;
        while (rows.next()) {
            if (!rows.isBlankLine(columns.size()) && !(options.header() && rows.filledCells() == 0)) {
                addRecord(columns);
                records++;
            }
        }
        manyRecords |= records != 1;
    }

    Type type() {
        if (names.isEmpty()) {
            throw new BadMessageException(Kind.MALFORMED, "a sample with a record", "none");
        }
        Type record = new Type.Struct(names.stream()
                .map(name -> Type.Field.optional(
                        name, requireNonNull(guesses.get(name)).type()))
                .toList());
        return manyRecords ? new Type.ArrayOf(record, true) : record;
    }

    private void addRecord(List<String> columns) {
        if (rows.size() != columns.size()) {
            throw new BadMessageException(Kind.MALFORMED, columns.size() + " fields", Integer.toString(rows.size()))
                    .withHint("on line " + rows.line() + "; check sep and header");
        }
        for (int cell = 0; cell < columns.size(); cell++) {
            String text = rows.cell(cell).toString();
            ScalarGuess guess = guesses.get(columns.get(cell));
            if (guess != null && !text.equals(options.nullValue())) {
                guess.add(text);
            }
        }
    }

    /** All samples must have the width of the first record, since their columns go by position. */
    private List<String> numberColumns() {
        int width = names.size();
        while (width == 0 && rows.next()) {
            width = rows.isBlankLine(2) ? 0 : rows.size();
        }
        rows.seek(0);
        return IntStream.range(0, width).mapToObj(column -> "_c" + column).toList();
    }

    private List<String> readHeader(Slice text) {
        List<String> separators = Header.separators(text, rows, options);
        int start = rows.position();
        Table table = separators.stream()
                .flatMap(separator -> findTable(separator, start).stream())
                .min(Comparator.comparing((Table found) -> found.width() == 1)
                        .thenComparingInt(Table::position)
                        .thenComparingInt(found -> -found.width()))
                .orElseThrow(() -> new BadMessageException(Kind.MALFORMED, "a header", "none"));
        rows.separateBy(table.separator());
        rows.seek(table.position());
        rows.next();
        List<String> columns = new ArrayList<>();
        Set<String> distinct = new TreeSet<>(String.CASE_INSENSITIVE_ORDER);
        for (int cell = 0; cell < rows.size(); cell++) {
            String name = rows.cell(cell).toString().strip();
            if (!name.isEmpty() && !distinct.add(name)) {
                throw new BadMessageException(Kind.MALFORMED, "one column of this name in the header", "two")
                        .inField(name);
            }
            columns.add(name);
        }
        return columns;
    }

    /** With no names to go by, the header is the first mostly filled row that is as wide as most rows are. */
    private Optional<Table> findTable(String separator, int start) {
        rows.separateBy(separator);
        rows.seek(start);
        Map<Integer, Table> firstByWidth = new HashMap<>();
        Map<Integer, Integer> countByWidth = new HashMap<>();
        for (int line = 0; line <= 2 * Header.MAX_TITLE_LINES && !rows.atEnd(); line++) {
            int position = rows.position();
            if (!rows.tryNext()) {
                rows.seek(position);
                rows.skipLine();
            } else if (rows.filledCells() > 0) {
                countByWidth.merge(rows.size(), 1, Integer::sum);
                if (rows.filledCells() * 2 > rows.size()) {
                    firstByWidth.putIfAbsent(rows.size(), new Table(separator, position, rows.size()));
                }
            }
        }
        // Titles may outnumber the records, so a lone cell counts only where no two rows have several.
        return firstByWidth.values().stream()
                .max(Comparator.comparing(
                                (Table table) -> table.width() > 1 && countByWidth.getOrDefault(table.width(), 0) > 1)
                        .thenComparingInt(table -> countByWidth.getOrDefault(table.width(), 0))
                        .thenComparingInt(table -> -table.position()));
    }

    private record Table(String separator, int position, int width) {}
}
