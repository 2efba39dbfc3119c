package dev.polytopic.csv.internal.read;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.Objects.requireNonNull;

import com.opencsv.RFC4180Parser;
import com.opencsv.RFC4180ParserBuilder;
import dev.polytopic.csv.internal.CsvMarks;
import dev.polytopic.value.BadMessageException;
import dev.polytopic.value.BadMessageException.Kind;
import dev.polytopic.value.Slice;
import java.io.IOException;
import java.util.ArrayList;
import java.util.List;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/**
 * The general path: streams the records of a file or a sample through opencsv. Each task has its own.
 *
 * <p>opencsv never refuses a record, and changes a value in some: it halves the quotes in {@code 5""}, for one. So a
 * record whose fields do not spell it again goes to the {@link RowScanner}, as do the dialects that opencsv lacks.
 */
public final class OpenCsvRecords {
    // opencsv looks for the next quote anew at each field, which takes quadratic time.
    private static final int MAX_LENGTH = 20_000;
    private static final Pattern LINE = Pattern.compile("[^\r\n]*+(?:\r\n?|\n)|[^\r\n]++");

    /** Text, line by line. */
    @FunctionalInterface
    public interface Lines {
        /** The next line with its line break, or null after the last. */
        @Nullable
        String next() throws IOException;
    }

    private final Lines lines;
    private final CsvMarks marks;
    private final @Nullable RFC4180Parser opencsv;
    private final RowScanner scanner;
    private long line;
    private long nextLine;

    /** Starts between two records, on the line of this number. */
    public OpenCsvRecords(Lines lines, long firstLine, String separator, CsvMarks marks) {
        this.lines = lines;
        this.marks = marks;
        nextLine = firstLine;
        opencsv = separator.length() == 1 && (marks.quote() == '"' || marks.quote() == '\'')
                ? new RFC4180ParserBuilder()
                        .withSeparator(separator.charAt(0))
                        .withQuoteChar((char) marks.quote())
                        .build()
                : null;
        scanner = new RowScanner(marks);
        scanner.separateBy(separator);
    }

    /** The lines of a text. */
    public static Lines linesOf(String text) {
        Matcher lines = LINE.matcher(text);
        return () -> lines.find() ? lines.group() : null;
    }

    /** The line on which the last record starts. */
    public long line() {
        return line;
    }

    /** The line that is read next. */
    public long nextLine() {
        return nextLine;
    }

    /** The next record that is no comment, or null after the last. An empty line is a record of one empty cell. */
    public @Nullable List<Cell> next() throws IOException {
        String text;
        do {
            line = nextLine++;
            text = lines.next();
        } while (text != null && text.charAt(0) == marks.comment());
        if (text == null) {
            return null;
        }
        List<Cell> cells = split(text);
        return cells != null ? cells : splitWithRest(text);
    }

    /** Each line within quotes is looked at once, so a quote that is never closed takes linear time. */
    private List<Cell> splitWithRest(String first) throws IOException {
        StringBuilder record = new StringBuilder(first);
        String more;
        do {
            more = lines.next();
            if (more == null) {
                throw new BadMessageException(Kind.MALFORMED, "a closing quote", "the end of the text")
                        .withHint(RowScanner.QUOTE_HINT);
            }
            nextLine++;
            record.append(more);
        } while (scan((char) marks.quote() + more) == null);
        return requireNonNull(split(record.toString()));
    }

    /** The cells of a record; null if the text ends within quotes. */
    private @Nullable List<Cell> split(String record) throws IOException {
        boolean hasEscape = marks.escape() != marks.quote() && record.indexOf(marks.escape()) >= 0;
        List<Cell> cells = opencsv == null || hasEscape || record.length() > MAX_LENGTH
                ? null
                : byOpenCsv(opencsv, withoutLineBreak(record));
        return cells != null ? cells : scan(record);
    }

    /** opencsv's fields, if they spell the record again, which also tells those that had quotes. */
    static @Nullable List<Cell> byOpenCsv(RFC4180Parser opencsv, String record) throws IOException {
        String quote = opencsv.getQuotecharAsString();
        List<Cell> cells = new ArrayList<>();
        StringBuilder spelling = new StringBuilder(record.length() + 1);
        for (String field : opencsv.parseLine(record)) {
            boolean quoted = record.startsWith(quote, spelling.length());
            if (!quoted && field.contains(quote)) {
                return null;
            }
            spelling.append(quoted ? quote + field.replace(quote, quote + quote) + quote : field)
                    .append(opencsv.getSeparator());
            cells.add(new Cell(field, quoted));
        }
        return (record + opencsv.getSeparator()).contentEquals(spelling) ? cells : null;
    }

    private @Nullable List<Cell> scan(String record) {
        scanner.open(Slice.of(record.getBytes(UTF_8)));
        try {
            scanner.nextRecord();
            return scanner.cells();
        } catch (BadMessageException malformed) {
            if (scanner.endedInQuotes()) {
                return null;
            }
            throw malformed;
        }
    }

    /** A line's text alone. */
    public static String withoutLineBreak(String line) {
        int end = line.length() - (line.endsWith("\n") ? 1 : 0);
        return line.substring(0, line.startsWith("\r", end - 1) ? end - 1 : end);
    }
}
