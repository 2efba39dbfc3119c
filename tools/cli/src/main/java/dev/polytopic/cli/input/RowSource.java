package dev.polytopic.cli.input;

import java.io.IOException;
import org.jspecify.annotations.Nullable;

/** The rows of one text file, one at a time, in constant memory. A fault is an {@link InputException}. */
interface RowSource {
    /** The most characters in a row. Past that, a quote or a bracket has most likely been left open. */
    int MAX_ROW_LENGTH = 64 << 20;

    /** The next row, or null after the last. */
    @Nullable
    InputRow next() throws IOException;

    static InputException tooLong(InputFile file, long line, String advice) {
        return new InputException(file, line, "a row is longer than " + MAX_ROW_LENGTH + " characters; " + advice);
    }
}
