package dev.polytopic.input;

import com.fasterxml.jackson.annotation.JsonRawValue;
import com.fasterxml.jackson.annotation.JsonValue;
import java.util.Map;

/**
 * A row of a text file, before the model has shaped it.
 *
 * @param file the file
 * @param line the line on which it starts
 * @param fields its values: null, String, Boolean, {@link JsonNumber}, or a List or Map of those
 */
record InputRow(InputFile file, long line, Map<?, ?> fields) {
    /** Whether it comes from a table, where every row has every column, so that an absent field cannot mean null. */
    boolean isTabular() {
        return file.format() != InputFormat.JSON;
    }

    /**
     * A JSON number.
     *
     * @param text its spelling, with every digit
     */
    record JsonNumber(String text) {
        @JsonValue
        @JsonRawValue
        @Override
        public String toString() {
            return text;
        }
    }
}
