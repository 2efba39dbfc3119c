package dev.polytopic.csv.internal.read;

import dev.polytopic.codec.internal.FieldIndex;
import dev.polytopic.codec.internal.NameMatching;
import dev.polytopic.csv.internal.CsvOptions;
import dev.polytopic.type.Type;
import dev.polytopic.value.BadMessageException;
import dev.polytopic.value.BadMessageException.Kind;
import dev.polytopic.value.Slice;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/**
 * Finds a message's header and separator, and matches its columns to the schema's fields. The header is the first row
 * that names most of the fields or, failing that, the row that names the most. Each task has its own.
 */
final class HeaderMatcher {
    /** The field of a column that the schema does not name. */
    static final int IGNORED = FieldIndex.NONE;

    private final Type.Struct schema;
    private final CsvOptions options;
    private final FieldIndex names;
    private final FieldIndex strippedNames;

    // The messages of a topic mostly start alike, so the last start is kept with what it meant.
    private byte[] lastStart = {};
    private String lastSeparator = "";
    private Columns lastColumns = new Columns(new int[0], Padding.NONE);

    /** What a header says: the field of each column, and which blanks are layout. */
    static final class Columns {
        final int[] fields;
        final @Nullable Padding padding;

        /** The padding is kept only if there is some. */
        Columns(int[] fields, Padding padding) {
            this.fields = fields;
            this.padding = padding.equals(Padding.NONE) ? null : padding;
        }
    }

    HeaderMatcher(Type.Struct schema, CsvOptions options) {
        this.schema = schema;
        this.options = options;
        names = new FieldIndex(schema, options.nameMatching());
        strippedNames = new FieldIndex(schema, options.nameMatching(), String::strip);
    }

    /** Reads the header, and leaves the rows after the header and with its separator. */
    Columns read(Slice text, RowScanner rows) {
        int known = lastStart.length;
        if (known > 0
                && known <= text.length()
                && Arrays.equals(lastStart, 0, known, text.array(), text.offset(), text.offset() + known)) {
            rows.separateBy(lastSeparator);
            rows.seek(known);
            return lastColumns;
        }
        int most = schema.fields().size() / 2 + 1;
        HeaderSearch.Candidate header = HeaderSearch.byNames(
                        rows, HeaderSearch.separators(rows, options), this::countNames, most, most)
                .orElseThrow(() -> noHeader(rows));
        int[] fields = match(header.read(rows));
        Columns columns = new Columns(fields, rows.padding().unlessSet(options.trimsStart(), options.trimsEnd()));
        if (header.names() >= most && !rows.atEnd()) {
            lastStart = rows.textBefore(rows.position()).toArray();
            lastSeparator = header.separator();
            lastColumns = columns;
        }
        return columns;
    }

    private BadMessageException noHeader(RowScanner rows) {
        rows.seek(0);
        boolean isLoose = HeaderSearch.byNames(
                        rows,
                        HeaderSearch.separators(rows, options),
                        row -> (int) row.stream()
                                .filter(cell -> !strippedNames
                                        .loosely(cell.text().strip())
                                        .isEmpty())
                                .count(),
                        1,
                        1)
                .isPresent();
        return new BadMessageException(Kind.MALFORMED, "a header with the columns " + schema.names(), "none")
                .withHint(
                        isLoose && options.nameMatching() != NameMatching.LOOSE
                                ? "its names are spelled otherwise; set nameMatching to loose"
                                : "set sep if the separator is unusual, or turn header off");
    }

    private boolean isSpelledOtherwise(int position, List<Cell> header) {
        return header.stream()
                .anyMatch(cell -> strippedNames.loosely(cell.text().strip()).equals(List.of(position)));
    }

    private int countNames(List<Cell> row) {
        Set<Integer> named = new HashSet<>();
        row.forEach(cell -> named.addAll(strippedNames.inAnySpelling(cell.text().strip())));
        return named.size();
    }

    private int[] match(List<Cell> header) {
        int[] fields = new int[header.size()];
        Set<Integer> exact = new HashSet<>();
        for (int cell = 0; cell < fields.length; cell++) {
            String name = header.get(cell).text();
            fields[cell] = names.exact(name) != IGNORED ? names.exact(name) : names.exact(name.strip());
            if (fields[cell] != IGNORED && !exact.add(fields[cell])) {
                throw twice(fields[cell]);
            }
        }
        Set<Integer> loose = new HashSet<>();
        for (int cell = 0; cell < fields.length; cell++) {
            if (fields[cell] == IGNORED) {
                fields[cell] = matchLoosely(header.get(cell).text(), exact);
                if (fields[cell] != IGNORED && !loose.add(fields[cell])) {
                    throw twice(fields[cell]);
                }
            }
        }
        for (int position = 0; position < schema.fields().size(); position++) {
            Type.Field field = schema.field(position);
            if (!field.nullable() && !exact.contains(position) && !loose.contains(position)) {
                throw BadMessageException.missing(field.type())
                        .withHint(
                                isSpelledOtherwise(position, header)
                                        ? "the header spells it otherwise; set nameMatching to loose"
                                        : "the header has no such column")
                        .inField(field.name());
            }
        }
        return fields;
    }

    private int matchLoosely(String name, Set<Integer> taken) {
        List<Integer> free = new ArrayList<>(strippedNames.inAnySpelling(name.strip()));
        free.removeAll(taken);
        return FieldIndex.onlyOne(name, free);
    }

    private BadMessageException twice(int field) {
        return new BadMessageException(Kind.MALFORMED, "one column of this name in the header", "two")
                .inField(schema.field(field).name());
    }
}
