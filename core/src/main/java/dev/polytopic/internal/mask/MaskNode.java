package dev.polytopic.internal.mask;

import dev.polytopic.codec.internal.OptionPaths;
import dev.polytopic.type.Type;
import dev.polytopic.validation.ValidationException;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/**
 * One node of a type's tree, with the mask that applies to it.
 *
 * @param declared the type that the codec writes
 * @param mask its own mask, or a hash inherited from an enclosing struct, array or map
 * @param parts a struct's fields, an array's element, or a map's entry
 * @param isTouched whether anything here or within is masked or filtered
 * @param isRescued whether it is the field of {@code rescuedDataColumn}
 */
record MaskNode(Type declared, @Nullable Mask mask, List<MaskNode> parts, boolean isTouched, boolean isRescued) {
    /** Builds the tree for a type, given the masks by their paths from it. A path that matches no field is ignored. */
    static MaskNode of(Type type, @Nullable Mask mask, Map<String, Mask> byPath) {
        Mask inherited = mask == Mask.HASH ? mask : null;
        List<MaskNode> parts = new ArrayList<>();
        if (type instanceof Type.Struct struct) {
            for (Type.Field field : struct.fields()) {
                Map<String, Mask> deeper = new HashMap<>();
                byPath.forEach((path, its) ->
                        OptionPaths.beneath(path, field.name()).ifPresent(rest -> deeper.put(rest, its)));
                Mask own = deeper.remove("");
                parts.add(of(field.type(), own == null ? inherited : own, deeper));
            }
        } else if (type instanceof Type.ArrayOf array) {
            parts.add(of(array.element(), inherited, byPath));
        } else if (type instanceof Type.MapOf map) {
            List<MaskNode> entry = List.of(of(map.key(), null, Map.of()), of(map.value(), inherited, byPath));
            parts.add(around(map.entry(), null, entry));
        }
        return around(type, mask, parts);
    }

    static MaskNode around(Type type, @Nullable Mask mask, List<MaskNode> parts) {
        boolean isTouched = mask != null || parts.stream().anyMatch(MaskNode::isTouched);
        return new MaskNode(type, mask, List.copyOf(parts), isTouched, false);
    }

    /** This node, with the named field flagged as the {@code rescuedDataColumn}. */
    MaskNode rescuingInto(String column) {
        List<MaskNode> marked = new ArrayList<>(parts);
        if (declared instanceof Type.Struct struct) {
            for (int position : struct.positionsOf(column)) {
                MaskNode field = parts.get(position);
                if (field.mask == null && field.declared.kind() == Type.Kind.STRING) {
                    marked.set(position, new MaskNode(field.declared, null, List.of(), true, true));
                }
            }
        }
        return around(declared, mask, marked);
    }

    /** As {@link #rescuingInto}, within each of this node's parts. */
    MaskNode eachRescuingInto(String column) {
        return around(
                declared,
                mask,
                parts.stream().map(part -> part.rescuingInto(column)).toList());
    }

    /** Whether nothing that a parser writes here is passed on. */
    boolean isHidden() {
        return mask == Mask.DROP || mask == Mask.NULL;
    }

    /** Whether this node or one below it is hidden. */
    boolean hidesAny() {
        return isHidden() || parts.stream().anyMatch(MaskNode::hidesAny);
    }

    /** The type that readers see. */
    Type shown() {
        if (!isTouched) {
            return declared;
        }
        if (declared instanceof Type.Struct struct) {
            return shownOf(struct);
        }
        if (declared instanceof Type.ArrayOf array) {
            MaskNode element = parts.get(0);
            return new Type.ArrayOf(element.shown(), array.nullableElements() || element.isHidden());
        }
        if (declared instanceof Type.MapOf map) {
            return new Type.MapOf(
                    map.key(), parts.get(0).parts.get(Type.MapOf.VALUE).shown(), map.nullableValues());
        }
        return mask == Mask.HASH ? Type.Simple.STRING : declared;
    }

    private Type shownOf(Type.Struct struct) {
        List<Type.Field> fields = new ArrayList<>();
        for (int position = 0; position < parts.size(); position++) {
            MaskNode part = parts.get(position);
            Type.Field field = struct.field(position);
            if (part.mask != Mask.DROP) {
                fields.add(new Type.Field(field.name(), part.shown(), field.nullable() || part.isHidden()));
            }
        }
        if (fields.isEmpty() && !parts.isEmpty()) {
            throw new ValidationException("option mask: drop leaves no field of the struct with "
                    + String.join(", ", struct.names()) + "; drop the struct itself, or use null");
        }
        return new Type.Struct(fields);
    }
}
