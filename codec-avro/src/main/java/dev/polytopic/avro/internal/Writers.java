package dev.polytopic.avro.internal;

import dev.polytopic.type.Type;
import dev.polytopic.value.BadMessageException;
import dev.polytopic.value.BadMessageException.Kind;
import dev.polytopic.value.ValueReader;
import java.util.Arrays;
import java.util.Objects;
import java.util.Optional;
import java.util.stream.IntStream;
import org.apache.avro.Schema;

/** Compiles the writer of a shape. */
final class Writers {
    private static final int NO_NULL = -1;

    private Writers() {}

    /** A field or a branch, with its writer. */
    private record Step(String name, PartWriter writer, int position) {
        static Step of(Shape.Part part) {
            return new Step(part.name(), Writers.of(part.shape()), part.position());
        }

        void write(ValueReader struct, AvroOutput out) {
            try {
                writer.write(struct, position, out);
            } catch (BadMessageException bad) {
                throw bad.inField(name);
            }
        }

        boolean isSet(ValueReader struct) {
            try {
                return !struct.isNull(position);
            } catch (BadMessageException bad) {
                throw bad.inField(name);
            }
        }
    }

    static PartWriter of(Shape shape) {
        if (shape instanceof Shape.Scalar scalar) {
            return ScalarWriters.of(scalar);
        }
        if (shape instanceof Shape.Fields fields) {
            return record(fields);
        }
        if (shape instanceof Shape.Union union) {
            return union(union);
        }
        if (shape instanceof Shape.Repeated repeated) {
            return shape.schema().getType() == Schema.Type.ARRAY ? array(repeated.item()) : map(of(repeated.item()));
        }
        byte[] empty = Cuts.emptyValue(shape.schema()).orElseThrow();
        return (in, position, out) -> out.writeRaw(empty);
    }

    private static PartWriter record(Shape.Fields shape) {
        Step[] fields = new Step[shape.parts().size()];
        Arrays.setAll(fields, index -> Step.of(shape.parts().get(index)));
        return (in, position, out) -> {
            ValueReader struct = in.child(position);
            for (Step field : fields) {
                field.write(struct, out);
            }
        };
    }

    private static PartWriter union(Shape.Union shape) {
        int nullIndex = Objects.requireNonNullElse(shape.schema().getIndexNamed("null"), NO_NULL);
        PartWriter present = shape.wrapped() ? oneBranch(shape) : widestBranch(shape);
        if (nullIndex == NO_NULL) {
            return present;
        }
        return (in, position, out) -> {
            if (in.isNull(position)) {
                out.writeLong(nullIndex);
            } else {
                present.write(in, position, out);
            }
        };
    }

    /** The only branch other than null, or the wider of two numbers. */
    private static PartWriter widestBranch(Shape.Union shape) {
        Optional<Shape.Part> widest = shape.parts().stream()
                .filter(part -> part.position() != Shape.ABSENT)
                .reduce((one, other) -> ScalarReaders.mayPromote(
                                one.shape().schema(), other.shape().schema())
                        ? other
                        : one);
        if (widest.isEmpty()) {
            return (in, position, out) -> {
                throw ScalarWriters.notNull();
            };
        }
        int index = shape.parts().indexOf(widest.get());
        PartWriter branch = of(widest.get().shape());
        return (in, position, out) -> {
            out.writeLong(index);
            branch.write(in, position, out);
        };
    }

    private static PartWriter oneBranch(Shape.Union shape) {
        int[] indexes = IntStream.range(0, shape.parts().size())
                .filter(index -> shape.parts().get(index).position() != Shape.ABSENT)
                .toArray();
        Step[] branches = new Step[indexes.length];
        Arrays.setAll(branches, field -> Step.of(shape.parts().get(indexes[field])));
        String expected = "exactly one of " + ((Type.Struct) shape.type()).names();
        return (in, position, out) -> {
            ValueReader struct = in.child(position);
            Step chosen = null;
            for (Step branch : branches) {
                if (branch.isSet(struct)) {
                    if (chosen != null) {
                        throw new BadMessageException(Kind.VALUE, expected, chosen.name() + " and " + branch.name())
                                .withHint("a union holds one branch, so leave the others null");
                    }
                    chosen = branch;
                }
            }
            if (chosen == null) {
                throw new BadMessageException(Kind.MISSING, expected, "none");
            }
            out.writeLong(indexes[chosen.position()]);
            chosen.write(struct, out);
        };
    }

    private static PartWriter array(Shape element) {
        PartWriter writer = of(element);
        int width = element.width();
        return (in, position, out) -> {
            ValueReader array = in.child(position);
            int size = array.size();
            if (size > 0) {
                out.writeLong(size);
            }
            int start = out.size();
            for (int index = 0; index < size; index++) {
                try {
                    writer.write(array, index, out);
                } catch (BadMessageException bad) {
                    throw bad.atIndex(index);
                }
            }
            if (out.size() == start) {
                out.countEmpty(size, width);
            }
            out.writeLong(0);
        };
    }

    private static PartWriter map(PartWriter value) {
        return (in, position, out) -> {
            ValueReader map = in.child(position);
            int size = map.size();
            if (size > 0) {
                out.writeLong(size);
            }
            for (int index = 0; index < size; index++) {
                ValueReader entry = map.child(index);
                out.writeSized(entry.readUtf8(Type.MapOf.KEY));
                try {
                    value.write(entry, Type.MapOf.VALUE, out);
                } catch (BadMessageException bad) {
                    throw bad.atKey(entry.readString(Type.MapOf.KEY));
                }
            }
            out.writeLong(0);
        };
    }
}
