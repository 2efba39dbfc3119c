package dev.polytopic.internal.binding;

import dev.polytopic.codec.Option;
import dev.polytopic.value.Need;

/** Which fields of a message are checked when a query selects only some. */
enum CheckedFields {
    /** A message is good or bad whatever the query. */
    ALL(Need.CHECK),

    /** The others are skipped. */
    SELECTED(Need.NOTHING);

    static final Option<CheckedFields> OPTION = Option.choice(
                    "checkedFields", CheckedFields.class, "Which fields are checked when a query selects only some.")
            .withDefault("all");

    final Need unselected;

    CheckedFields(Need unselected) {
        this.unselected = unselected;
    }
}
