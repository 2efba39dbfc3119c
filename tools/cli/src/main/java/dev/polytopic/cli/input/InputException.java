package dev.polytopic.cli.input;

import java.io.IOException;

/** A file that cannot be read as it is. The message names the file, and the line where one is at fault. */
public final class InputException extends RuntimeException {
    private static final long serialVersionUID = 1;

    InputException(String place, String reason) {
        super(place + ": " + reason);
    }

    InputException(InputFile file, long line, String reason) {
        this(file.at(line), reason);
    }

    InputException(String place, IOException cause) {
        super(place + ": cannot be read: " + cause.getMessage(), cause);
    }
}
