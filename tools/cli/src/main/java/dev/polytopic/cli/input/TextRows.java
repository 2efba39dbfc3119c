package dev.polytopic.cli.input;

import java.io.BufferedReader;
import java.io.IOException;
import java.io.Reader;
import java.io.StringWriter;
import java.util.Collections;
import org.jspecify.annotations.Nullable;

/** Each line of a file, or all of it, as the column {@code value}. An empty line is a row too. */
final class TextRows implements RowSource {
    private final InputFile file;
    private final BufferedReader text;
    private final boolean whole;
    private long line;

    TextRows(InputFile file, Reader text, InputOptions options) {
        this.file = file;
        this.text = new BufferedReader(text);
        this.whole = options.get(InputOptions.WHOLE_TEXT);
    }

    @Override
    public @Nullable InputRow next() throws IOException {
        line++;
        String value = whole ? rest() : text.readLine();
        return value == null ? null : new InputRow(file, line, Collections.singletonMap("value", value));
    }

    private @Nullable String rest() throws IOException {
        StringWriter all = new StringWriter();
        text.transferTo(all);
        return line == 1 ? all.toString() : null;
    }
}
