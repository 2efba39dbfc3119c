package dev.polytopic.xml.internal;

import dev.polytopic.text.TextRules;
import org.jspecify.annotations.Nullable;

/** The options, text rules and element layout that apply to one field of a format's type. */
public record XmlScope(XmlOptions options, TextRules rules, XmlLayout layout) {
    /** The scope of a field of this struct. Arrays and maps need no step. */
    public XmlScope inField(String name) {
        return new XmlScope(options, rules.inField(name), layout.field(name));
    }

    /** The text that means null here, if any does. */
    public @Nullable String nullValue() {
        return rules.given(TextRules.NULL_VALUE).orElse(null);
    }
}
