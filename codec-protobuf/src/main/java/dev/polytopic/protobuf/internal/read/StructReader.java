package dev.polytopic.protobuf.internal.read;

import com.google.protobuf.Descriptors.FieldDescriptor;
import com.google.protobuf.WireFormat;
import dev.polytopic.codec.internal.Limits;
import dev.polytopic.protobuf.internal.schema.TypedSchema;
import dev.polytopic.value.ValueWriter;
import dev.polytopic.value.internal.Grammar;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.SortedMap;
import java.util.TreeMap;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;

/** Reads a message as a struct. A second part continues the same struct, which is how protobuf merges. */
final class StructReader extends MessageBodyReader {
    private final @Nullable FieldReader[] byLowNumber;
    private final int[] numbers;
    private final FieldReader[] byRank;
    private final FieldReader[] neverNull;
    private final long neverNullBits;
    private final int oneofs;
    private final Map<Integer, String> tooDeep = new HashMap<>();

    StructReader(TypedSchema.Message typed, Function<TypedSchema.Member, FieldReader> compiler) {
        SortedMap<Integer, FieldReader> fields = new TreeMap<>();
        List<FieldReader> defaulted = new ArrayList<>();
        for (TypedSchema.Member member : typed.members()) {
            FieldReader field = compiler.apply(member);
            fields.put(member.field().getNumber(), field);
            if (typed.isEntry() || !member.field().hasPresence()) {
                defaulted.add(field);
            }
        }
        numbers = fields.keySet().stream().mapToInt(Integer::intValue).toArray();
        oneofs = typed.descriptor().getRealOneofs().size();
        byRank = fields.values().toArray(FieldReader[]::new);
        neverNull = defaulted.toArray(FieldReader[]::new);
        // Where a field has no bit, all are asked for, and the top one is never seen.
        neverNullBits = defaulted.stream()
                .mapToLong(field -> field.bit() == 0 ? -1 : field.bit())
                .reduce(0, (one, other) -> one | other);
        byLowNumber = new FieldReader[4 * numbers.length + 16];
        fields.headMap(byLowNumber.length).forEach((number, field) -> byLowNumber[number] = field);
        for (FieldDescriptor field : typed.tooDeep()) {
            tooDeep.put(field.getNumber(), field.getName());
        }
    }

    @Override
    void readBody(ProtobufInput in, ValueWriter out, int position) {
        enter(in);
        ValueWriter struct = out.child(position);
        long seen = 0;
        while (in.hasMore()) {
            int tag = in.readTag();
            FieldReader field = fieldOf(tag);
            if (field != null) {
                field.read(tag, in, struct);
                seen |= field.bit();
            } else {
                skip(tag, in);
            }
        }
        if ((seen & neverNullBits) != neverNullBits) {
            for (FieldReader field : neverNull) {
                if ((seen & field.bit()) == 0) {
                    field.complete(in, struct);
                }
            }
        }
        in.ascend();
    }

    @Override
    public Grammar<ProtobufInput> grammar() {
        return new OrderedFields(this, true).grammar();
    }

    @Override
    Grammar.Reader<ProtobufInput> withoutLength() {
        return new Grammar.Reader<>() {
            @Override
            public void read(ProtobufInput in, ValueWriter out, int position) {
                readBody(in, out, position);
            }

            @Override
            public Grammar<ProtobufInput> grammar() {
                return new OrderedFields(StructReader.this, false).grammar();
            }
        };
    }

    /** The fields, by their numbers. */
    List<FieldReader> fields() {
        return List.of(byRank);
    }

    int oneofs() {
        return oneofs;
    }

    /** Holds one more message to the limits. */
    void enter(ProtobufInput in) {
        in.descend();
        in.spend(numbers.length);
    }

    @Nullable
    FieldReader fieldOf(int tag) {
        int number = WireFormat.getTagFieldNumber(tag);
        return number < byLowNumber.length ? byLowNumber[number] : search(number);
    }

    private @Nullable FieldReader search(int number) {
        int rank = Arrays.binarySearch(numbers, number);
        return rank < 0 ? null : byRank[rank];
    }

    /** Passes a field that the struct does not have. */
    void skip(int tag, ProtobufInput in) {
        String name = tooDeep.isEmpty() ? null : tooDeep.get(WireFormat.getTagFieldNumber(tag));
        if (name != null) {
            throw Limits.pastRecursionDepth().inField(name);
        }
        in.skip(tag);
    }
}
