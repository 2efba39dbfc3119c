package dev.polytopic.cli.input;

import java.io.IOException;
import java.io.Reader;
import java.util.Collections;
import org.jspecify.annotations.Nullable;

/** Each line of a file, or all of it, as the column {@code value}. An empty line is a row too. */
final class TextRows implements RowSource {
    private final InputFile file;
    private final Reader text;
    private final boolean whole;
    private final char[] buffer = new char[8192];
    private int position;
    private int limit;
    private long line;

    TextRows(FilePart part, Reader text, InputOptions options) {
        this.file = part.file();
        this.text = text;
        this.whole = options.get(InputOptions.WHOLE_TEXT);
        line = part.firstLine() - 1;
    }

    @Override
    public @Nullable InputRow next() throws IOException {
        line++;
        boolean hasRow = whole ? line == 1 : hasMore();
        return hasRow ? new InputRow(file, line, Collections.singletonMap("value", row())) : null;
    }

    // BufferedReader.readLine has no limit, so a file without line breaks would fill the heap.
    private String row() throws IOException {
        StringBuilder row = new StringBuilder();
        while (position == limit ? hasMore() : !atLineBreak()) {
            int start = position;
            while (position < limit && !atLineBreak()) {
                position++;
            }
            if (row.length() + position - start > MAX_ROW_LENGTH) {
                throw RowSource.tooLong(file, line, whole ? "leave wholeText out" : "are the line breaks missing?");
            }
            row.append(buffer, start, position - start);
        }
        if (position < limit && buffer[position++] == '\r' && hasMore() && buffer[position] == '\n') {
            position++;
        }
        return row.toString();
    }

    private boolean atLineBreak() {
        return !whole && (buffer[position] == '\n' || buffer[position] == '\r');
    }

    private boolean hasMore() throws IOException {
        if (position == limit) {
            position = 0;
            limit = Math.max(0, text.read(buffer));
        }
        return position < limit;
    }
}
