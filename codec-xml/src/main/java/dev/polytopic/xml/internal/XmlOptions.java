package dev.polytopic.xml.internal;

import dev.polytopic.codec.CodecContext;
import dev.polytopic.codec.Option;
import dev.polytopic.codec.Records;
import dev.polytopic.text.TextEncoding;
import dev.polytopic.text.TextRules;
import dev.polytopic.token.internal.TokenOptions;
import dev.polytopic.type.Type;
import dev.polytopic.value.BadMessageException;
import java.util.List;
import java.util.Objects;
import java.util.stream.Stream;
import javax.xml.namespace.QName;
import org.jspecify.annotations.Nullable;

/**
 * The options of the XML codec, and their values in one format.
 *
 * @param rowTag null unless the user set it, as is {@code rootTag}
 * @param encodingIsSet whether the user chose the encoding
 * @param inStrings how names match, and how the JSON in an element's text is read
 */
public record XmlOptions(
        @Nullable String rowTag,
        @Nullable String rootTag,
        String attributePrefix,
        String valueTag,

        Records records,
        int maxDepth,
        TextEncoding encoding,
        boolean encodingIsSet,
        boolean allowsUndeclaredPrefixes,
        TokenOptions inStrings,
        TextRules rules) {
    static final Option<String> ROW_TAG =
            Option.text("rowTag", "The element that holds a value. Unless set, the root is read, and ROW is written.");
    static final Option<String> ROOT_TAG = Option.text("rootTag", "The root that is written around an ARRAY's rows.")
            .withDefault("ROWS");
    static final Option<String> ATTRIBUTE_PREFIX = Option.text(
                    "attributePrefix", "What starts the name of a field that is an attribute.")
            .withDefault("_");
    static final Option<String> VALUE_TAG =
            Option.text("valueTag", "The field for an element's own text.").withDefault("_VALUE");

    static final Option<Boolean> ALLOW_UNDECLARED_PREFIXES =
            Option.flag("allowUndeclaredPrefixes", "Reads a fragment whose prefixes a larger document declared.");
    static final List<Option<?>> ALL = Stream.concat(
                    Stream.of(
                            ROW_TAG,
                            ROOT_TAG,
                            ATTRIBUTE_PREFIX,
                            VALUE_TAG,
                            ALLOW_UNDECLARED_PREFIXES,
                            TokenOptions.RESCUED_DATA_COLUMN,
                            TokenOptions.TYPE,
                            TextEncoding.OPTION),
                    TokenOptions.IN_STRINGS.stream())
            .toList();

    public static XmlOptions of(CodecContext context) {
        XmlOptions options = new XmlOptions(
                context.given(ROW_TAG).orElse(null),
                context.given(ROOT_TAG).orElse(null),
                context.option(ATTRIBUTE_PREFIX),
                context.option(VALUE_TAG),
                context.option(CodecContext.RECORDS),
                context.option(CodecContext.MAX_DEPTH),
                TextEncoding.of(context),
                context.given(TextEncoding.OPTION).isPresent(),
                context.option(ALLOW_UNDECLARED_PREFIXES),
                TokenOptions.inStrings(context, List.of()),
                TextRules.of(context));
        if (options.valueTag.isEmpty() || options.valueTag.equals(options.attributePrefix)) {
            context.problem("option valueTag must not be empty, and must differ from attributePrefix");
        }
        for (Option<String> tag : List.of(ROW_TAG, ROOT_TAG)) {
            context.given(tag)
                    .filter(name -> !XmlSyntax.isPlain(context.isSerializing() ? name : XmlSyntax.localPart(name)))
                    .ifPresent(name -> context.problem("option " + tag.name() + ": expected an XML name without a"
                            + " prefix, found " + BadMessageException.quote(name)));
        }
        return options;
    }

    /** The shape of messages under a type that says nothing of XML. */
    public XmlShape shapeOf(Type type) {
        return new XmlShape(
                type,
                new XmlScope(this, rules, XmlLayout.NONE),
                rowTag,
                new QName(Objects.requireNonNullElse(rootTag, "ROWS")),
                null);
    }

    /** The attribute that a field or a map's key is written as, or null if it is written as an element. */
    public @Nullable String attributeFor(String name, Type type) {
        if (attributePrefix.isEmpty() || !name.startsWith(attributePrefix) || type instanceof Type.Container) {
            return null;
        }
        String attribute = name.substring(attributePrefix.length());
        return XmlSyntax.isPlain(attribute) || attribute.equals("xml:lang") || attribute.equals(XmlSyntax.XSI_TYPE)
                ? attribute
                : null;
    }
}
