package dev.polytopic.token;

import java.io.IOException;

/** Reads the tokens of one message. Both methods throw {@link IOException} for bytes that break the format. */
public interface TokenReader {
    /** Whether any bytes are left. */
    boolean hasNext() throws IOException;

    /** The next token. Its bytes need only last until the next call. */
    Token next() throws IOException;
}
