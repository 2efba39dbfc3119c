package dev.polytopic.xml.internal;

import dev.polytopic.text.TextRules;
import org.jspecify.annotations.Nullable;

/** One place in a format's type, with the text rules and the layout that hold there. */
public record XmlScope(XmlOptions options, TextRules rules, XmlLayout layout) {
    /** The place of a field of the struct that stands here. Arrays and maps need no step. */
    public XmlScope inField(String name) {
        return new XmlScope(options, rules.inField(name), layout.field(name));
    }

    /** The text that stands for null here, if any does. */
    public @Nullable String nullValue() {
        return rules.given(TextRules.NULL_VALUE).orElse(null);
    }
}
