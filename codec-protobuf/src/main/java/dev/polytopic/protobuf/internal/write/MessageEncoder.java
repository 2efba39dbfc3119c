package dev.polytopic.protobuf.internal.write;

import com.google.protobuf.Descriptors.FieldDescriptor;
import com.google.protobuf.Descriptors.OneofDescriptor;
import dev.polytopic.protobuf.internal.mapping.Limits;
import dev.polytopic.protobuf.internal.mapping.Shape;
import dev.polytopic.value.BadMessageException;
import dev.polytopic.value.ValueReader;
import java.util.Comparator;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;

/** Writes a struct as a message, in the order of the fields' numbers, as protobuf-java does. */
final class MessageEncoder extends BodyEncoder {
    private final FieldEncoder[] fields;
    private final Oneof[] oneofs;
    private final @Nullable String requiredButTooDeep;

    MessageEncoder(Shape.Message shape, Function<Shape.Member, Encoder> compiler) {
        fields = shape.members().stream()
                .sorted(Comparator.comparingInt(member -> member.field().getNumber()))
                .map(member -> new FieldEncoder(shape, member, compiler.apply(member)))
                .toArray(FieldEncoder[]::new);
        oneofs = shape.descriptor().getRealOneofs().stream()
                .map(oneof -> new Oneof(oneof, shape))
                .toArray(Oneof[]::new);
        requiredButTooDeep = shape.tooDeep().stream()
                .filter(FieldDescriptor::isRequired)
                .map(FieldDescriptor::getName)
                .findFirst()
                .orElse(null);
    }

    @Override
    void writeBody(ValueReader in, int position, WireOutput out) {
        if (requiredButTooDeep != null) {
            throw Limits.pastRecursionDepth().inField(requiredButTooDeep);
        }
        out.descend();
        ValueReader struct = in.child(position);
        for (Oneof oneof : oneofs) {
            oneof.check(struct);
        }
        for (FieldEncoder field : fields) {
            field.write(struct, out);
        }
        out.ascend();
    }

    /** Refuses two members at once, of which a reader would keep only one. */
    private static final class Oneof {
        private final String name;
        private final Shape.Member[] members;

        Oneof(OneofDescriptor oneof, Shape.Message owner) {
            name = oneof.getName();
            members = owner.members().stream()
                    .filter(member -> oneof.equals(member.field().getContainingOneof()))
                    .toArray(Shape.Member[]::new);
        }

        void check(ValueReader struct) {
            Shape.Member chosen = null;
            for (Shape.Member member : members) {
                if (struct.isNull(member.position())) {
                    continue;
                }
                if (chosen != null) {
                    String second = member.field().getName();
                    throw new BadMessageException(
                                    BadMessageException.Kind.VALUE,
                                    "at most one member of the oneof " + name,
                                    "both " + chosen.field().getName() + " and " + second)
                            .withHint("leave the others null")
                            .inField(second);
                }
                chosen = member;
            }
        }
    }
}
