package dev.polytopic.xml.internal.read;

import dev.polytopic.codec.internal.FieldIndex;
import dev.polytopic.type.Type;
import dev.polytopic.xml.internal.XmlOptions;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** Finds the field of a struct that an element or an attribute belongs to. Each task has its own. */
final class FieldFinder {
    static final int NONE = FieldIndex.NONE;

    private final FieldIndex index;
    // Whether some field names a namespace prefix, as dc:title does.
    private final boolean hasPrefixes;
    private boolean wasExact;

    // For each field, the name that followed it last time and that name's field. Slot 0 is for an element's first.
    private final @Nullable String[] nextNames;
    private final int[] nextFields;

    /** The fields whose names start with a prefix, by the rest of their names. */
    FieldFinder(Type.Struct struct, String prefix, XmlOptions options) {
        index = new FieldIndex(
                struct,
                options.inStrings().nameMatching(),
                name -> name.startsWith(prefix) && !name.equals(options.valueTag())
                        ? name.substring(prefix.length())
                        : null);
        hasPrefixes = index.names().stream().anyMatch(name -> name.indexOf(':') >= 0);
        nextNames = new String[struct.fields().size() + 1];
        nextFields = new int[nextNames.length];
    }

    boolean isEmpty() {
        return index.names().isEmpty();
    }

    /** Whether the last name found was in the field's own spelling. */
    boolean wasExact() {
        return wasExact;
    }

    /** The field of exactly this name, or {@link #NONE}. */
    int findExact(String name) {
        wasExact = true;
        return index.exact(name);
    }

    /**
     * The field of a name that comes after that of the field {@code previous}, which may be {@link #NONE}. A field that
     * has the name's prefix comes first.
     */
    int find(StartTag.Name name, int previous) {
        int field = hasPrefixes ? findPrefixed(name) : NONE;
        return field == NONE ? findLocal(name.localPart(), previous) : field;
    }

    /** Whether a name would be a field's under loose matching. */
    boolean isNear(StartTag.Name name, int field) {
        return index.loosely(name.localPart()).equals(List.of(field));
    }

    private int findPrefixed(StartTag.Name name) {
        int field = findExact(name.qualified());
        return field == NONE ? findExact(name.inFields()) : field;
    }

    int findLocal(String localPart, int previous) {
        if (localPart.equals(nextNames[previous + 1])) {
            wasExact = true;
            return nextFields[previous + 1];
        }
        int field = findExact(localPart);
        if (field != NONE) {
            nextNames[previous + 1] = localPart;
            nextFields[previous + 1] = field;
            return field;
        }
        wasExact = false;
        return FieldIndex.onlyOne(localPart, index.inAnySpelling(localPart));
    }
}
