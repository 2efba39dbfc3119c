package dev.polytopic.cli.discover;

import dev.polytopic.format.Format;
import java.util.List;
import java.util.stream.Stream;

/**
 * The format that was detected for one side of a topic.
 *
 * @param notes sentences on what remains uncertain
 */
record Finding(Format format, List<String> notes) {
    static Finding of(Format format, String... notes) {
        return new Finding(format, List.of(notes));
    }

    /** The fallback: raw bytes, which is never wrong. */
    static Finding untold(String reason) {
        return of(Format.binary(), reason);
    }

    Finding withNotes(List<String> more) {
        return new Finding(format, Stream.concat(notes.stream(), more.stream()).toList());
    }
}
