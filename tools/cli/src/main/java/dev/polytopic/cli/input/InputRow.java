package dev.polytopic.cli.input;

import java.util.Map;
import org.jspecify.annotations.Nullable;

/**
 * A row of a text file, before the model has shaped it.
 *
 * @param file the file
 * @param line the line on which it starts
 * @param fields its values: null, String, Boolean, {@link Numeral}, or a List or Map of those
 */
record InputRow(InputFile file, long line, Map<String, @Nullable Object> fields) {
    /** Whether it has a field for each of its file's columns, and so an absent field is no way to write null. */
    boolean isTabular() {
        return file.format() != InputFormat.JSON;
    }

    /**
     * A JSON number.
     *
     * @param text its spelling, with every digit
     */
    record Numeral(String text) {
        @Override
        public String toString() {
            return text;
        }
    }
}
