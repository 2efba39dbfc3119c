package dev.polytopic.csv.internal;

import dev.polytopic.type.Type;
import dev.polytopic.value.BadMessageException;
import dev.polytopic.value.BadMessageException.Kind;
import dev.polytopic.value.Slice;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.TreeMap;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/**
 * Finds a message's header and separator, and matches its columns to the schema's fields. The header is the first row
 * that names most of the fields or, failing that, the row that names the most. It belongs to one task.
 */
final class Header {
    /** The field of a column that the schema does not name. */
    static final int IGNORED = -1;

    static final int MAX_TITLE_LINES = 100;

    private static final Pattern EXCEL_LINE =
            Pattern.compile("(\"?)sep=([^\"\r\n])\\1[,;\t]*+\r?\n", Pattern.CASE_INSENSITIVE);
    private static final int MAX_EXCEL_LINE = 256;

    private final Type.Struct schema;
    private final CsvOptions options;
    private final Map<String, Integer> exactNames = new HashMap<>();
    private final Map<String, List<Integer>> looseNames = new TreeMap<>(String.CASE_INSENSITIVE_ORDER);

    // The messages of a topic mostly start alike, so the last start is kept with what it meant.
    private byte[] lastStart = {};
    private String lastSeparator = "";
    private int[] lastFields = {};

    Header(Type.Struct schema, CsvOptions options) {
        this.schema = schema;
        this.options = options;
        for (int field = 0; field < schema.fields().size(); field++) {
            String name = schema.field(field).name();
            exactNames.put(name, field);
            looseNames.computeIfAbsent(name.strip(), key -> new ArrayList<>()).add(field);
        }
    }

    /** Moves past Excel's {@code sep=;} line, if the text starts with one, and gives the separators to try. */
    static List<String> separators(Slice text, Rows rows, CsvOptions options) {
        Slice start = new Slice(text.array(), text.offset(), Math.min(text.length(), MAX_EXCEL_LINE));
        Matcher line = EXCEL_LINE.matcher(start.toString());
        if (!line.lookingAt()) {
            return options.separators();
        }
        rows.skipLine();
        return options.separators().size() == 1 ? options.separators() : List.of(line.group(2));
    }

    /** Gives the field of each column, and leaves the rows after the header and with its separator. */
    int[] read(Slice text, Rows rows) {
        int known = lastStart.length;
        if (known > 0
                && known <= text.length()
                && Arrays.equals(lastStart, 0, known, text.array(), text.offset(), text.offset() + known)) {
            rows.separateBy(lastSeparator);
            rows.seek(known);
            return lastFields;
        }
        Candidate header = find(rows, separators(text, rows, options));
        rows.separateBy(header.separator());
        rows.seek(header.position());
        rows.next();
        int[] fields = match(rows);
        if (namesMost(header) && !rows.atEnd()) {
            lastStart = new Slice(text.array(), text.offset(), rows.position()).toArray();
            lastSeparator = header.separator();
            lastFields = fields;
        }
        return fields;
    }

    private Candidate find(Rows rows, List<String> separators) {
        Candidate best = new Candidate(0, "", 0, 0);
        int fullestTitle = 0;
        for (int line = 0; line <= MAX_TITLE_LINES && !rows.atEnd(); line++) {
            int position = rows.position();
            int fullest = 0;
            for (String separator : separators) {
                rows.separateBy(separator);
                rows.seek(position);
                if (rows.tryNext()) {
                    Candidate row = new Candidate(position, separator, countNames(rows), rows.filledCells());
                    // Under a line as full as itself, a row with a few of the names is data that happens to hold them.
                    if (row.beats(best) && (namesMost(row) || row.cells() > fullestTitle)) {
                        best = row;
                    }
                    fullest = Math.max(fullest, row.cells());
                }
            }
            if (namesMost(best)) {
                return best;
            }
            fullestTitle = Math.max(fullestTitle, fullest);
            rows.seek(position);
            rows.skipLine();
        }
        if (best.names() == 0) {
            throw new BadMessageException(Kind.MALFORMED, "a header with the columns " + schema.names(), "none")
                    .withHint("set sep if the separator is unusual, or turn header off");
        }
        return best;
    }

    private boolean namesMost(Candidate row) {
        return row.names() * 2 > schema.fields().size();
    }

    private int countNames(Rows rows) {
        Set<Integer> named = new HashSet<>();
        for (int cell = 0; cell < rows.size(); cell++) {
            named.addAll(looseNames.getOrDefault(rows.cell(cell).toString().strip(), List.of()));
        }
        return named.size();
    }

    private int[] match(Rows rows) {
        int[] fields = new int[rows.size()];
        Set<Integer> exact = new HashSet<>();
        for (int cell = 0; cell < fields.length; cell++) {
            String name = rows.cell(cell).toString();
            fields[cell] = exactNames.getOrDefault(name, exactNames.getOrDefault(name.strip(), IGNORED));
            if (fields[cell] != IGNORED && !exact.add(fields[cell])) {
                throw twice(fields[cell]);
            }
        }
        Set<Integer> loose = new HashSet<>();
        for (int cell = 0; cell < fields.length; cell++) {
            if (fields[cell] == IGNORED) {
                fields[cell] = matchLoosely(rows.cell(cell).toString(), exact);
                if (fields[cell] != IGNORED && !loose.add(fields[cell])) {
                    throw twice(fields[cell]);
                }
            }
        }
        for (int position = 0; position < schema.fields().size(); position++) {
            Type.Field field = schema.field(position);
            if (!field.nullable() && !exact.contains(position) && !loose.contains(position)) {
                throw BadMessageException.missing(field.type())
                        .withHint("the header has no such column")
                        .inField(field.name());
            }
        }
        return fields;
    }

    private int matchLoosely(String name, Set<Integer> taken) {
        List<Integer> free = new ArrayList<>(looseNames.getOrDefault(name.strip(), List.of()));
        free.removeAll(taken);
        if (free.size() > 1) {
            throw new BadMessageException(
                    Kind.VALUE, "a column that names one field", BadMessageException.quote(name) + ", which fits two");
        }
        return free.isEmpty() ? IGNORED : free.get(0);
    }

    private BadMessageException twice(int field) {
        return new BadMessageException(Kind.MALFORMED, "one column of this name in the header", "two")
                .inField(schema.field(field).name());
    }

    private record Candidate(int position, String separator, int names, int cells) {
        boolean beats(Candidate other) {
            return names > other.names || (names > 0 && names == other.names && cells > other.cells);
        }
    }
}
