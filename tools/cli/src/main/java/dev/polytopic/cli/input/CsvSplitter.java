package dev.polytopic.cli.input;

import dev.polytopic.value.BadMessageException;
import java.io.IOException;
import java.io.Reader;
import java.util.ArrayList;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** Splits a stream of text into records of cells, by RFC 4180 with the options' marks. */
final class CsvSplitter {
    private static final int END = -1;
    private static final int NONE = -2;
    private static final int MAX_CELLS = 1 << 20;
    private static final String QUOTE_ADVICE =
            "; set --option escape if quotes are not escaped by doubling, or --option quote= if they are plain text";

    private final InputFile file;
    private final Reader text;
    private final String separator;
    private final int quote;
    private final int escape;
    private final int comment;
    private final StringBuilder cell = new StringBuilder();
    private final char[] buffer;
    private int position;
    private int limit;
    private int length;
    private long line;
    private long recordLine;

    /** Starts at the beginning of a line, which has this number. */
    CsvSplitter(InputFile file, Reader text, long line, String separator, InputOptions options) {
        this.file = file;
        this.text = text;
        this.line = line;
        this.separator = separator;
        buffer = new char[4096 + separator.length()];
        quote = mark(options.get(InputOptions.QUOTE));
        escape = options.given(InputOptions.ESCAPE).map(CsvSplitter::mark).orElse(quote);
        comment = options.given(InputOptions.COMMENT).map(CsvSplitter::mark).orElse(NONE);
    }

    /** The line on which the last record starts. */
    long recordLine() {
        return recordLine;
    }

    /** The next record that is no comment and has more than blanks and separators, or null after the last. */
    @Nullable
    List<Cell> next() throws IOException {
        while (peek(0) != END) {
            recordLine = line;
            if (peek(0) == comment) {
                while (!endsLine(peek(0))) {
                    take();
                }
                takeLineBreak();
                continue;
            }
            List<Cell> cells = new ArrayList<>();
            length = 0;
            do {
                cells.add(cell());
                if (cells.size() > MAX_CELLS) {
                    throw fault("a row has more than " + MAX_CELLS + " fields; are the line breaks missing?");
                }
            } while (takesSeparator());
            takeLineBreak();
            // A lone "" is a value, but a spreadsheet that quotes everything writes an empty row as "","".
            if (cells.stream().anyMatch(Cell::isFilled)
                    || (cells.size() == 1 && cells.get(0).quoted())) {
                return cells;
            }
        }
        return null;
    }

    private Cell cell() throws IOException {
        cell.setLength(0);
        while (!endsCell()) {
            if (peek(0) == quote) {
                if (!cell.toString().isBlank()) {
                    throw fault("expected a quote only around a field, found one after "
                            + BadMessageException.quote(cell) + QUOTE_ADVICE);
                }
                return quoted();
            }
            keep(take());
        }
        return new Cell(cell.toString(), false);
    }

    private Cell quoted() throws IOException {
        cell.setLength(0);
        take();
        while (true) {
            if (peek(0) == END) {
                throw fault("expected a closing quote, found the end of the file" + QUOTE_ADVICE);
            }
            char character = take();
            if ((character == quote || character == escape) && (peek(0) == quote || peek(0) == character)) {
                keep(take());
            } else if (character == quote) {
                break;
            } else {
                keep(character);
            }
        }
        while (!endsCell()) {
            char after = take();
            if (after != ' ' && after != '\t') {
                throw fault("expected a separator after the quote that closes " + BadMessageException.quote(cell)
                        + QUOTE_ADVICE);
            }
        }
        return new Cell(cell.toString(), true);
    }

    private void keep(char character) {
        cell.append(character);
        if (++length > RowSource.MAX_ROW_LENGTH) {
            throw RowSource.tooLong(file, recordLine, "is a quote left open?");
        }
    }

    private boolean endsCell() throws IOException {
        return endsLine(peek(0)) || atSeparator();
    }

    private boolean atSeparator() throws IOException {
        for (int at = 0; at < separator.length(); at++) {
            if (peek(at) != separator.charAt(at)) {
                return false;
            }
        }
        return true;
    }

    private boolean takesSeparator() throws IOException {
        boolean found = atSeparator();
        position += found ? separator.length() : 0;
        return found;
    }

    private void takeLineBreak() throws IOException {
        if (peek(0) != END && take() == '\r' && peek(0) == '\n') {
            take();
        }
    }

    /** The character that {@link #peek} has shown. */
    private char take() throws IOException {
        char character = buffer[position++];
        line += character == '\n' || (character == '\r' && peek(0) != '\n') ? 1 : 0;
        return character;
    }

    private int peek(int ahead) throws IOException {
        while (position + ahead >= limit) {
            System.arraycopy(buffer, position, buffer, 0, limit - position);
            limit -= position;
            position = 0;
            int count = text.read(buffer, limit, buffer.length - limit);
            if (count < 0) {
                return END;
            }
            limit += count;
        }
        return buffer[position + ahead];
    }

    private InputException fault(String reason) {
        return new InputException(file, recordLine, reason);
    }

    private static boolean endsLine(int character) {
        return character == END || character == '\n' || character == '\r';
    }

    private static int mark(String text) {
        return text.isEmpty() ? NONE : text.charAt(0);
    }

    /**
     * One field of a record.
     *
     * @param text its content, without quotes and escapes
     * @param quoted whether it had quotes
     */
    record Cell(String text, boolean quoted) {
        boolean isFilled() {
            return !text.isBlank();
        }
    }
}
