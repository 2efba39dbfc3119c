package dev.polytopic.internal.binding;

import static java.util.stream.Collectors.joining;

import dev.polytopic.format.Format;
import java.util.List;
import java.util.Locale;
import java.util.Set;

/**
 * Records which fields identify a topic's rows. If that changed, an update would no longer find the row that it
 * replaces.
 *
 * @param text the option that says so, as tables store it; empty for the message's key
 */
public record RowIdentity(String text) {
    private static final Set<EnvelopeName> NAMING_KEYS =
            Set.of(EnvelopeName.CANAL, EnvelopeName.MAXWELL, EnvelopeName.GOLDENGATE);

    /** The identity under a value's format, ignoring the order and the case of the fields. */
    public static RowIdentity of(Format value) {
        List<String> fields = EnvelopeOptions.rowKeyOf(value);
        if (fields.isEmpty()) {
            return new RowIdentity(EnvelopeOptions.envelopeOf(value)
                    .filter(NAMING_KEYS::contains)
                    .map(name -> "envelope: " + name)
                    .orElse(""));
        }
        return new RowIdentity(fields.stream()
                .map(field -> field.replace("`", "").toLowerCase(Locale.ROOT))
                .sorted()
                .distinct()
                .collect(joining(", ", "rowKey: [", "]")));
    }

    @Override
    public String toString() {
        return text.isEmpty() ? "the message's key" : text;
    }
}
