package dev.polytopic.json.internal;

import dev.polytopic.value.OutputBuffer;
import dev.polytopic.value.ValueReader;

/** Writes the values of one place in a type. It belongs to one task. */
@FunctionalInterface
interface JsonWriter {
    /** Appends a value that is not null, as UTF-8. */
    void write(ValueReader in, int position, OutputBuffer out);
}
