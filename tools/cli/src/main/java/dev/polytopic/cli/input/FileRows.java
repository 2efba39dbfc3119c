package dev.polytopic.cli.input;

import static java.util.Objects.requireNonNull;

import dev.polytopic.text.TextEncoding;
import java.io.IOException;
import java.io.InputStream;
import java.util.Iterator;
import java.util.NoSuchElementException;
import org.apache.hadoop.conf.Configuration;
import org.jspecify.annotations.Nullable;

/** The rows of some text files, in order. Only one file is open at a time. It belongs to one task. */
final class FileRows implements Iterator<InputRow>, AutoCloseable {
    private final Iterator<InputFile> files;
    private final InputOptions options;
    private final KnownNames names;
    private final Configuration hadoop;
    private @Nullable InputStream stream;
    private RowSource source = () -> null;
    private String name = "";
    private @Nullable InputRow pending;

    FileRows(Iterator<InputFile> files, InputOptions options, KnownNames names, Configuration hadoop) {
        this.files = files;
        this.options = options;
        this.names = names;
        this.hadoop = hadoop;
    }

    @Override
    public boolean hasNext() {
        try {
            pending = pending == null ? source.next() : pending;
            while (pending == null && files.hasNext()) {
                open(files.next());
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

    private void open(InputFile file) throws IOException {
        close();
        name = file.name();
        stream = file.open(hadoop);
        source = RowSource.of(file, new StrictReader(file, stream, options.get(TextEncoding.OPTION)), options, names);
    }
}
