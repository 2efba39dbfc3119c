package dev.polytopic.cli.discover;

import dev.polytopic.codec.Headers;
import dev.polytopic.value.BadMessageException;
import dev.polytopic.value.Slice;
import dev.polytopic.value.Utf8;
import java.util.List;

/** One key or value that is not null, with the headers of its record. */
record Sample(Slice message, Headers headers) {
    byte[] bytes() {
        return message.array();
    }

    /** Whether it is UTF-8 with no control character that text does not have. */
    boolean isText() {
        try {
            Utf8.check(bytes(), 0, message.length());
        } catch (BadMessageException notUtf8) {
            return false;
        }
        return message.toString().chars().noneMatch(c -> Character.isISOControl(c) && "\t\n\r\u001b".indexOf(c) < 0);
    }

    static List<byte[]> bytesOf(List<Sample> samples) {
        return samples.stream().map(Sample::bytes).toList();
    }

    /** How many of this many samples may be bad without ruling out the format that the others have. */
    static int tolerated(int count) {
        return count / 5;
    }
}
