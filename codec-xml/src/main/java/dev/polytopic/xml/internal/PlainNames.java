package dev.polytopic.xml.internal;

import static java.nio.charset.StandardCharsets.US_ASCII;

import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/** Reads names in ASCII, and expects them in the order that it last saw. It belongs to one task. */
final class PlainNames {
    private static final Pattern QUALIFIED = Pattern.compile("(?:[A-Za-z_][\\w.-]*+:)?+[A-Za-z_][\\w.-]*+");
    private static final int MAX_KNOWN = 2000;

    private final Map<String, Known> known = new HashMap<>();

    /** What is before a document's first name. */
    private Known start = new Known("");

    /** A name as documents write it. */
    static final class Known {
        final byte[] bytes;
        final String prefix;
        final String localPart;
        private @Nullable Known follower;
        private StartTag bareTag;

        private Known(String qualified) {
            bytes = qualified.getBytes(US_ASCII);
            prefix = qualified.substring(0, Math.max(0, qualified.indexOf(':')));
            localPart = Names.localPart(qualified);
            bareTag = tagIn("");
        }

        /** The tag of this name without attributes. */
        StartTag bareTag(String namespace) {
            if (!bareTag.name().namespace().equals(namespace)) {
                bareTag = tagIn(namespace);
            }
            return bareTag;
        }

        private StartTag tagIn(String namespace) {
            return new StartTag(new StartTag.Name(prefix, localPart, namespace), List.of(), List.of());
        }
    }

    /** Starts a document, and gives what its first name follows. */
    Known startDocument() {
        if (known.size() > MAX_KNOWN) {
            known.clear();
            start = new Known("");
        }
        return start;
    }

    /** Reads a name; null if it is not plain. */
    @Nullable
    Known read(PlainInput in, Known previous) {
        Known expected = previous.follower;
        if (expected != null && in.skipName(expected.bytes)) {
            return expected;
        }
        previous.follower = known.computeIfAbsent(
                in.readName(), name -> QUALIFIED.matcher(name).matches() ? new Known(name) : null);
        return previous.follower;
    }
}
