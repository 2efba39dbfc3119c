package dev.polytopic.cli;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.io.BufferedOutputStream;
import java.io.FileDescriptor;
import java.io.FileOutputStream;
import java.io.IOException;
import java.io.InputStream;
import java.io.OutputStream;
import java.io.PrintWriter;
import java.io.UncheckedIOException;
import java.util.HexFormat;

/** A command's three streams. Results go to standard output and all else to standard error, always as UTF-8. */
final class Console {
    private final InputStream in;
    private final OutputStream out;
    private final PrintWriter err;

    Console(InputStream in, OutputStream out, OutputStream err) {
        this.in = in;
        this.out = new BufferedOutputStream(out);
        this.err = new PrintWriter(err, true, UTF_8);
    }

    static Console system() {
        // Not System.out, which hides a full disk or a closed pipe.
        return new Console(System.in, new FileOutputStream(FileDescriptor.out), System.err);
    }

    /** Text with its control characters escaped, line breaks too, so that data cannot command the terminal. */
    static String escaped(String text) {
        StringBuilder safe = new StringBuilder(text.length());
        for (int i = 0; i < text.length(); i++) {
            char c = text.charAt(i);
            switch (c) {
                case '\n' -> safe.append("\\n");
                case '\r' -> safe.append("\\r");
                case '\t' -> safe.append("\\t");
                default ->
                    safe.append(
                            Character.isISOControl(c) ? "\\u" + HexFormat.of().toHexDigits(c) : c);
            }
        }
        return safe.toString();
    }

    InputStream in() {
        return in;
    }

    /** Writes one line of results. */
    void print(String line) {
        write((line + "\n").getBytes(UTF_8));
    }

    /** Writes results as they are, and flushes. */
    synchronized void write(byte[]... parts) {
        try {
            for (byte[] part : parts) {
                out.write(part);
            }
            out.flush();
        } catch (IOException e) {
            throw new OutputFailure(e);
        }
    }

    /** Writes progress, a notice or an error. */
    void notice(String text) {
        text.lines().map(Console::escaped).forEach(err::println);
    }

    PrintWriter outWriter() {
        return new PrintWriter(out, true, UTF_8);
    }

    PrintWriter errWriter() {
        return err;
    }

    /** Standard output takes no more. */
    static final class OutputFailure extends UncheckedIOException {
        private static final long serialVersionUID = 1;

        private OutputFailure(IOException cause) {
            super("cannot write to standard output: " + cause.getMessage(), cause);
        }

        /** Whether the reader has merely closed the pipe, as {@code head} does. */
        boolean isClosedPipe() {
            return String.valueOf(getMessage()).contains("Broken pipe");
        }
    }
}
