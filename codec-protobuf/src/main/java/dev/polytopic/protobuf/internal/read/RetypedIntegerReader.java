package dev.polytopic.protobuf.internal.read;

import com.google.protobuf.Descriptors.FieldDescriptor;
import dev.polytopic.value.BadMessageException;
import dev.polytopic.value.ValueWriter;
import java.util.Locale;

/** Reads an integer that the writer declares with another width or sign, and refuses one whose value would change. */
final class RetypedIntegerReader extends PartReader {
    private final FieldDescriptor.Type written;
    private final FieldDescriptor.Type wanted;
    private final PartReader reader;

    RetypedIntegerReader(FieldDescriptor.Type written, FieldDescriptor.Type wanted, PartReader reader) {
        this.written = written;
        this.wanted = wanted;
        this.reader = reader;
    }

    @Override
    public void read(ProtobufInput in, ValueWriter out, int position) {
        int start = in.position();
        long meant = valueAs(written, in);
        in.seek(start, in.end());
        long seen = valueAs(wanted, in);
        in.seek(start, in.end());
        if (meant != seen || (meant < 0 && isUnsigned64(written) != isUnsigned64(wanted))) {
            String digits = isUnsigned64(written) ? Long.toUnsignedString(meant) : Long.toString(meant);
            throw new BadMessageException(
                            BadMessageException.Kind.VALUE, name(wanted), "the " + name(written) + " " + digits)
                    .withHint("declare the field as the writer does");
        }
        reader.read(in, out, position);
    }

    @Override
    void writeDefault(ProtobufInput in, ValueWriter out, int position) {
        reader.writeDefault(in, out, position);
    }

    private static long valueAs(FieldDescriptor.Type kind, ProtobufInput in) {
        return switch (kind) {
            case INT32, ENUM -> (int) in.readVarint();
            case UINT32, SINT32 -> Integer.toUnsignedLong((int) in.readVarint());
            case BOOL -> in.readVarint() == 0 ? 0 : 1;
            case FIXED32 -> Integer.toUnsignedLong(in.readFixed32());
            case SFIXED32 -> in.readFixed32();
            case FIXED64, SFIXED64 -> in.readFixed64();
            case SINT64, INT64, UINT64 -> in.readVarint();
            default -> throw new IllegalStateException(kind + " is not an integer");
        };
    }

    private static boolean isUnsigned64(FieldDescriptor.Type kind) {
        return kind == FieldDescriptor.Type.UINT64 || kind == FieldDescriptor.Type.FIXED64;
    }

    private static String name(FieldDescriptor.Type kind) {
        return kind.name().toLowerCase(Locale.ROOT);
    }
}
