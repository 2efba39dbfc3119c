package dev.polytopic.cli.input;

import java.io.BufferedReader;
import java.io.IOException;
import java.io.Reader;
import org.jspecify.annotations.Nullable;

/** The rows of one text file, one at a time, in constant memory. A fault is an {@link InputException}. */
interface RowSource {
    /** The most characters in a row. Past that, a quote or a bracket has most likely been left open. */
    int MAX_ROW_LENGTH = 64 << 20;

    /** The next row, or null after the last. */
    @Nullable
    InputRow next() throws IOException;

    static RowSource of(InputFile file, Reader text, InputOptions options, KnownNames names) throws IOException {
        return switch (file.format()) {
            case JSON -> new JsonRows(file, text, options);
            case CSV, TSV -> new CsvRows(file, new BufferedReader(text), options, names);
            case TEXT -> new TextRows(file, text, options);
            case PARQUET, ORC -> throw new IllegalArgumentException(file.format() + " is not text");
        };
    }
}
