package dev.polytopic.input;

import static java.util.Objects.requireNonNull;

import dev.polytopic.text.TextEncoding;
import java.io.IOException;
import java.io.InputStream;
import java.nio.charset.Charset;
import java.util.Iterator;
import java.util.NoSuchElementException;
import java.util.function.LongSupplier;
import org.apache.hadoop.conf.Configuration;
import org.jspecify.annotations.Nullable;

/** The rows of some text files or parts of them, in order. Only one is open at a time. Each task has its own. */
final class FileRows implements Iterator<InputRow>, AutoCloseable {
    private final Iterator<FilePart> parts;
    private final InputOptions options;
    private final ModelColumns names;
    private final Configuration hadoop;
    private @Nullable InputStream stream;
    private LongSupplier lineBreaks = () -> 0;
    private RowSource source = () -> null;
    private String name = "";
    private @Nullable InputRow pending;

    FileRows(Iterator<FilePart> parts, InputOptions options, ModelColumns names, Configuration hadoop) {
        this.parts = parts;
        this.options = options;
        this.names = names;
        this.hadoop = hadoop;
    }

    @Override
    public boolean hasNext() {
        try {
            pending = pending == null ? source.next() : pending;
            while (pending == null && parts.hasNext()) {
                open(parts.next());
                pending = source.next();
            }
            return pending != null;
        } catch (IOException e) {
            throw new InputException(name, e);
        }
    }

    @Override
    public InputRow next() {
        if (!hasNext()) {
            throw new NoSuchElementException();
        }
        InputRow row = requireNonNull(pending);
        pending = null;
        return row;
    }

    @Override
    public void close() {
        try {
            if (stream != null) {
                stream.close();
            }
        } catch (IOException e) {
            throw new InputException(name, e);
        }
    }

    /** How many line breaks the last part had, once it has been read to its end. */
    long lineBreaks() {
        return lineBreaks.getAsLong();
    }

    private void open(FilePart part) throws IOException {
        close();
        InputFile file = part.file();
        name = file.name();
        stream = part.open(hadoop);
        Charset unmarked = options.get(TextEncoding.OPTION);
        if (part.isFirst()) {
            StrictTextReader text = new StrictTextReader(file, stream, unmarked);
            source = rowsOf(part, text, text);
            return;
        }
        try (InputStream bytes = file.open(hadoop)) {
            StrictTextReader start = new StrictTextReader(file, bytes, unmarked);
            source = rowsOf(part, start, new StrictTextReader(part, stream, start.charset()));
        }
    }

    private RowSource rowsOf(FilePart part, StrictTextReader fileStart, StrictTextReader text) throws IOException {
        lineBreaks = () -> text.line() - part.firstLine();
        return switch (part.file().format()) {
            case JSON -> new JsonRows(part, text, options);
            case CSV, TSV -> new CsvRows(part, fileStart, text, options, names);
            case TEXT -> new LineRows(part, text, options);
            case PARQUET, ORC -> throw new IllegalArgumentException(part.file().format() + " is not text");
        };
    }
}
