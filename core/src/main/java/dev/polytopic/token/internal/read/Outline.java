package dev.polytopic.token.internal.read;

import dev.polytopic.text.ScalarParser;
import dev.polytopic.token.internal.PlainValue;
import java.util.List;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;

/**
 * What a {@link TypeReader} does with the usual values of its field, so that a codec can read those straight from a
 * message's bytes. Null is written as null. An outline belongs to the task of its reader.
 */
public sealed interface Outline {
    /** Reads any other value. Null if that takes the tokens of the whole message, as rescuing data does. */
    @Nullable
    TypeReader reader();

    /**
     * A value whose parts, if it has any, are left to the reader.
     *
     * @param plain what is written as it stands
     * @param quoted reads the content of any string
     * @param bare reads the spelling of any number
     */
    record Leaf(
            @Nullable TypeReader reader,
            PlainValue plain,
            @Nullable ScalarParser quoted,
            @Nullable ScalarParser bare) implements Outline {
        Leaf(@Nullable TypeReader reader) {
            this(reader, PlainValue.NONE, null, null);
        }
    }

    /** An object in which no two members fill one field. A name that has no role is not usual. */
    record Struct(@Nullable TypeReader reader, List<Outline> fields, Function<String, @Nullable Role> roles)
            implements Outline {}

    /** An array. */
    record Array(@Nullable TypeReader reader, Outline element) implements Outline {}

    /** An object whose names all differ, and are the keys of a map. */
    record Entries(@Nullable TypeReader reader, Outline value) implements Outline {}

    /**
     * What becomes of the member that has some name.
     *
     * @param position the field that it fills; negative if none
     */
    record Role(int position, Skipping skipping) {}

    /** How a member's value is passed over, if it fills no field or nothing of its field is needed. */
    enum Skipping {
        UNCHECKED,
        /** It must be well-formed. */
        CHECKED,
        /** It is read, since it may hold data to rescue. */
        NEVER
    }
}
