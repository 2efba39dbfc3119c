package dev.polytopic.xml.internal.write;

import dev.polytopic.type.Type;
import dev.polytopic.value.BadMessageException;
import dev.polytopic.value.BadMessageException.Kind;
import dev.polytopic.value.Slice;
import dev.polytopic.value.ValueReader;
import dev.polytopic.xml.internal.XmlScope;
import dev.polytopic.xml.internal.XmlSyntax;
import java.util.ArrayList;
import java.util.List;
import java.util.Set;
import javax.xml.XMLConstants;

/** Writes a struct's fields as attributes, then child elements, then own text. A null field is left out. */
final class StructWriter implements ElementWriter {
    private static final Set<String> RESERVED_NAMESPACES =
            Set.of(XMLConstants.XML_NS_URI, XMLConstants.XMLNS_ATTRIBUTE_NS_URI);

    private final Type.Struct type;
    private final Part[] attributes;
    private final Part[] content;

    StructWriter(Type.Struct type, XmlScope scope) {
        this.type = type;
        List<Part> attributeParts = new ArrayList<>();
        List<Part> contentParts = new ArrayList<>();
        int textField = type.names().indexOf(scope.options().valueTag());
        for (int position = 0; position < type.fields().size(); position++) {
            Type.Field field = type.field(position);
            String attribute = scope.options().attributeFor(field.name(), field.type());
            if (position == textField) {
                continue;
            }
            if (attribute == null) {
                contentParts.add(element(position, scope));
            } else {
                attributeParts.add(attribute(position, attribute, scope.inField(field.name())));
            }
        }
        if (textField >= 0) {
            contentParts.add(ownText(textField, scope.inField(scope.options().valueTag())));
        }
        attributes = attributeParts.toArray(Part[]::new);
        content = contentParts.toArray(Part[]::new);
    }

    @Override
    public void write(ValueReader in, int position, XmlOutput.Tag tag, XmlOutput out) {
        ValueReader struct = in.child(position);
        out.open(tag);
        writeParts(attributes, struct, out);
        out.startContent();
        writeParts(content, struct, out);
        out.close(tag);
    }

    private void writeParts(Part[] parts, ValueReader struct, XmlOutput out) {
        for (Part part : parts) {
            try {
                if (!struct.isNull(part.position())) {
                    part.writer().write(struct, part.position(), part.tag(), out);
                } else if (part.writesNull()) {
                    part.writer().writeNull(part.tag(), out);
                }
            } catch (BadMessageException bad) {
                throw bad.inField(type.field(part.position()).name());
            }
        }
    }

    private Part element(int position, XmlScope struct) {
        Type.Field field = type.field(position);
        XmlScope scope = struct.inField(field.name());
        boolean writesNull = scope.layout().nilIfNull()
                || (scope.nullValue() != null
                        && !(field.type() instanceof Type.Container)
                        && !scope.layout().holdsJson());
        return new Part(
                position,
                XmlOutput.Tag.of(field.name(), scope.layout(), struct.layout().namespace()),
                ElementWriter.of(field, scope),
                writesNull);
    }

    private Part attribute(int position, String name, XmlScope scope) {
        ScalarWriter scalar = new ScalarWriter(type.field(position).type(), scope);
        String namespace = scope.layout().namespace();
        byte[] start = name.equals(XmlSyntax.XSI_TYPE)
                ? XmlOutput.attributeStart(
                        XmlSyntax.XSI, XmlSyntax.localPart(name), XMLConstants.W3C_XML_SCHEMA_INSTANCE_NS_URI)
                : namespace == null || namespace.isEmpty()
                        ? XmlOutput.attributeStart(name)
                        : XmlOutput.attributeStart("a" + position, name, namespace);
        boolean declaresNamespace = name.equals(XmlSyntax.XMLNS);
        ElementWriter writer = (in, field, tag, out) -> {
            Slice value = scalar.text(in, field);
            if (declaresNamespace && RESERVED_NAMESPACES.contains(value.toString())) {
                throw new BadMessageException(Kind.VALUE, "a namespace that XML does not reserve", value.toString());
            }
            out.attribute(start, value);
        };
        return new Part(position, new XmlOutput.Tag(name), writer, false);
    }

    private Part ownText(int position, XmlScope scope) {
        ScalarWriter scalar = new ScalarWriter(type.field(position).type(), scope);
        ElementWriter writer = (in, field, tag, out) -> out.ownText(scalar.text(in, field));
        return new Part(position, new XmlOutput.Tag(scope.options().valueTag()), writer, false);
    }

    private record Part(int position, XmlOutput.Tag tag, ElementWriter writer, boolean writesNull) {}
}
