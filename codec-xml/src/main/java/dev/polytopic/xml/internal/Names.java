package dev.polytopic.xml.internal;

import com.ctc.wstx.io.WstxInputData;

/** What XML allows as a name, and the names that have a meaning of their own. */
final class Names {
    /** The attribute that declares the default namespace. */
    static final String XMLNS = "xmlns";

    /** The processing instruction that tells an empty array from a null one: {@code <?empty-array tag?>}. */
    static final String EMPTY_ARRAY = "empty-array";

    /** The element around each value of an array within an array, as in Spark. */
    static final String ITEM = "item";

    private Names() {}

    /** Whether every XML 1.0 parser takes this as a name, and it has no prefix. */
    static boolean isPlain(String name) {
        return !name.isEmpty()
                && WstxInputData.findIllegalNameChar(name, true, false) < 0
                && name.codePointCount(0, name.length()) == name.length();
    }

    static String localPart(String name) {
        return name.substring(name.indexOf(':') + 1);
    }

    static String qualified(String prefix, String localPart) {
        return prefix.isEmpty() ? localPart : prefix + ":" + localPart;
    }
}
