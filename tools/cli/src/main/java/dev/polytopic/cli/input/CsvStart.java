package dev.polytopic.cli.input;

import dev.polytopic.cli.input.CsvSplitter.Cell;
import dev.polytopic.value.BadMessageException;
import java.io.CharArrayReader;
import java.io.IOException;
import java.nio.CharBuffer;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/**
 * Where a CSV file's table starts, and its separator. The header is the row that has the most of the model's names.
 * Where none has any, nothing tells a title from a header, so the table starts with the first row.
 *
 * @param offset the characters before it
 * @param line its first line
 * @param separator what stands between fields
 * @param cells its first record
 * @param names how many of the model's names that has
 */
record CsvStart(int offset, long line, String separator, List<Cell> cells, long names) {
    private static final int MAX_TITLE_LINES = 100;
    private static final List<String> USUAL_SEPARATORS = List.of(",", ";", "\t", "|");
    private static final Pattern LINE = Pattern.compile("[^\r\n]*+(?:\r\n?|\n|\\z)");
    private static final Pattern EXCEL_LINE = Pattern.compile("(?i)(\"?)sep=([^\"\r\n])\\1[,;\t]*+\r?\n");

    /** Looks at the first characters of a file. Empty if they hold no record. */
    static Optional<CsvStart> find(InputFile file, char[] head, InputOptions options, KnownNames known)
            throws IOException {
        Matcher lines = LINE.matcher(CharBuffer.wrap(head));
        Matcher excel = EXCEL_LINE.matcher(CharBuffer.wrap(head));
        boolean declared = excel.lookingAt();
        List<String> separators = options.given(InputOptions.SEP)
                .or(() -> declared ? Optional.of(excel.group(2)) : Optional.empty())
                .map(List::of)
                .orElse(file.format() == InputFormat.TSV ? List.of("\t") : USUAL_SEPARATORS);
        int skipped = options.given(InputOptions.SKIP_ROWS).orElse(declared ? 1 : 0);
        List<CsvStart> candidates = new ArrayList<>();
        InputException firstFault = null;
        for (long line = 1; line - skipped <= MAX_TITLE_LINES && lines.find(); line++) {
            for (String separator : line > skipped ? separators : List.<String>of()) {
                int offset = lines.start();
                CsvSplitter splitter = new CsvSplitter(
                        file, new CharArrayReader(head, offset, head.length - offset), line, separator, options);
                try {
                    List<Cell> cells = splitter.next();
                    if (cells != null) {
                        candidates.add(new CsvStart(offset, line, separator, cells, countNames(cells, known)));
                    }
                } catch (InputException malformed) {
                    firstFault = firstFault == null && line == skipped + 1 ? malformed : firstFault;
                }
            }
        }
        Optional<CsvStart> header = CsvRows.hasHeader(options) ? byNames(candidates) : Optional.empty();
        List<CsvStart> first =
                candidates.stream().filter(row -> row.line == skipped + 1).toList();
        if (header.isEmpty() && first.isEmpty() && firstFault != null) {
            throw firstFault;
        }
        return header.or(() -> widest(file, first));
    }

    private static long countNames(List<Cell> cells, KnownNames known) {
        return cells.stream().map(Cell::text).filter(known::has).distinct().count();
    }

    private static Optional<CsvStart> byNames(List<CsvStart> candidates) {
        CsvStart best = null;
        long fullest = 0;
        for (CsvStart row : candidates) {
            // Under a row as full as itself, one with a single name is data that happens to hold it.
            boolean plausible = row.names > 1 || row.line == candidates.get(0).line || row.filled() > fullest;
            boolean better = best == null
                    || row.names > best.names
                    || (row.names == best.names && best.filled() == 1 && row.filled() > 1);
            best = row.names > 0 && plausible && better ? row : best;
            fullest = Math.max(fullest, row.filled());
        }
        return Optional.ofNullable(best);
    }

    private static Optional<CsvStart> widest(InputFile file, List<CsvStart> readings) {
        int width = readings.stream().mapToInt(row -> row.cells.size()).max().orElse(0);
        List<CsvStart> widest =
                readings.stream().filter(row -> row.cells.size() == width).toList();
        if (width > 1 && widest.size() > 1) {
            throw new InputException(
                    file,
                    widest.get(0).line,
                    "the separator may be " + BadMessageException.quote(widest.get(0).separator) + " or "
                            + BadMessageException.quote(widest.get(1).separator) + "; set --option sep");
        }
        return widest.stream().findFirst();
    }

    private long filled() {
        return cells.stream().filter(Cell::isFilled).count();
    }
}
