package dev.polytopic.cli;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import java.io.ByteArrayInputStream;
import java.io.ByteArrayOutputStream;
import java.nio.ByteBuffer;
import java.util.stream.Stream;

/** One run of the command in this JVM, with what it wrote. */
record Run(int exitCode, ByteBuffer bytes, String err) {
    static Run of(Object... arguments) {
        return withInput("", arguments);
    }

    static Run withInput(String input, Object... arguments) {
        ByteArrayOutputStream out = new ByteArrayOutputStream();
        ByteArrayOutputStream err = new ByteArrayOutputStream();
        int exitCode = Main.run(
                new Console(new ByteArrayInputStream(input.getBytes(UTF_8)), out, err),
                Stream.of(arguments).map(Object::toString).toArray(String[]::new));
        return new Run(exitCode, ByteBuffer.wrap(out.toByteArray()), err.toString(UTF_8));
    }

    String out() {
        return new String(bytes.array(), UTF_8);
    }

    /** Asserts success, and gives the results. */
    String succeeded() {
        assertThat(exitCode).as(err).isZero();
        return out();
    }

    /** Asserts a failure with no results and no stack trace. */
    void failedWith(int expectedCode, String... words) {
        assertThat(err).contains(words).doesNotContain("\tat ");
        assertThat(exitCode).as(err).isEqualTo(expectedCode);
        assertThat(out()).isEmpty();
    }
}
