package dev.polytopic.internal.mask;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.Objects.requireNonNull;

import com.fasterxml.jackson.core.io.NumberOutput;
import dev.polytopic.type.Type;
import dev.polytopic.value.Micros;
import dev.polytopic.value.Need;
import dev.polytopic.value.Utf8;
import dev.polytopic.value.ValueWriter;
import dev.polytopic.value.internal.NumberFit;
import java.math.BigDecimal;
import java.time.LocalDate;
import java.time.format.DateTimeFormatter;
import java.util.Arrays;
import org.jspecify.annotations.Nullable;

/**
 * Applies masks between a parser and the writer of one struct, array or map. Unmasked parts go straight to their own
 * writers. It deliberately is no {@code Grammar.Follower}, so that no codec's fast path can bypass it. Each task has
 * its own.
 */
final class MaskingWriter implements ValueWriter {
    private final MaskNode[] parts;
    private final boolean isStruct;

    /** Whether a parser may leave a hidden position unwritten, which it may not in an array or a map. */
    private final boolean hasOptionalParts;

    /** Each part's position in {@link #out}, past the fields that are dropped. */
    private final int[] targets;

    private final @Nullable MaskingWriter[] children;
    private final @Nullable Hasher hasher;
    private final RescuedFilter rescued;

    /** Which hidden fields the parser has written, since it may ask. */
    private final boolean[] written;

    /** Null inside a hidden field. */
    private @Nullable ValueWriter out;

    private int elements;

    MaskingWriter(MaskNode node, @Nullable Hasher hasher, RescuedFilter rescued) {
        this(node, false, hasher, rescued);
    }

    private MaskingWriter(MaskNode node, boolean isEntry, @Nullable Hasher hasher, RescuedFilter rescued) {
        this.hasher = hasher;
        this.rescued = rescued;
        parts = node.parts().toArray(MaskNode[]::new);
        isStruct = node.declared() instanceof Type.Struct;
        hasOptionalParts = isStruct && !isEntry;
        targets = new int[parts.length];
        children = new MaskingWriter[parts.length];
        written = new boolean[parts.length];
        int next = 0;
        for (int index = 0; index < parts.length; index++) {
            targets[index] = parts[index].mask() == Mask.DROP ? -1 : next++;
            if (parts[index].declared() instanceof Type.Container) {
                children[index] =
                        new MaskingWriter(parts[index], node.declared() instanceof Type.MapOf, hasher, rescued);
            }
        }
    }

    /** Starts another value, which goes to a writer, or nowhere. */
    MaskingWriter open(@Nullable ValueWriter target) {
        out = target;
        elements = 0;
        Arrays.fill(written, false);
        return this;
    }

    @Override
    public int size() {
        if (isStruct) {
            return parts.length;
        }
        return out == null ? elements : out.size();
    }

    @Override
    public boolean has(int position) {
        if (!hides(position)) {
            return out().has(target(position));
        }
        return isStruct ? written[position] : position < elements;
    }

    @Override
    public Need need(int position) {
        if (hides(position)) {
            return hasOptionalParts ? Need.NOTHING : Need.VALUE;
        }
        return out().need(target(position));
    }

    @Override
    public void writeChecked(int position) {
        if (takes(position)) {
            out().writeChecked(target(position));
        }
    }

    @Override
    public void writeNull(int position) {
        if (takes(position)) {
            out().writeNull(target(position));
        } else if (isStruct) {
            written[position] = false;
        }
    }

    @Override
    public void writeBoolean(int position, boolean value) {
        if (hashes(position)) {
            writeHashOf(position, Boolean.toString(value));
        } else if (takes(position)) {
            out().writeBoolean(target(position), value);
        }
    }

    @Override
    public void writeLong(int position, long value) {
        if (hashes(position)) {
            Type type = part(position).declared();
            writeHashOf(position, textOf(type, NumberFit.integer(type, value)));
        } else if (takes(position)) {
            out().writeLong(target(position), value);
        }
    }

    @Override
    public void writeFloat(int position, float value) {
        if (hashes(position)) {
            // Jackson's shortest digits, since those of the JDK differ between its versions.
            writeHashOf(position, NumberOutput.toString(value, true));
        } else if (takes(position)) {
            out().writeFloat(target(position), value);
        }
    }

    @Override
    public void writeDouble(int position, double value) {
        if (hashes(position)) {
            writeHashOf(position, NumberOutput.toString(value, true));
        } else if (takes(position)) {
            out().writeDouble(target(position), value);
        }
    }

    @Override
    public void writeDecimal(int position, BigDecimal value) {
        if (hashes(position)) {
            writeHashOf(position, NumberFit.decimal(decimalAt(position), value).toPlainString());
        } else if (takes(position)) {
            out().writeDecimal(target(position), value);
        }
    }

    @Override
    public void writeUnscaled(int position, long digits) {
        if (hashes(position)) {
            writeDecimal(
                    position, BigDecimal.valueOf(digits, decimalAt(position).scale()));
        } else if (takes(position)) {
            out().writeUnscaled(target(position), digits);
        }
    }

    @Override
    public void writeUtf8(int position, byte[] bytes, int offset, int length) {
        if (hashes(position)) {
            Utf8.check(bytes, offset, length);
            writeHashOf(position, bytes, offset, length);
        } else if (takes(position)) {
            if (part(position).isRescued()) {
                Utf8.check(bytes, offset, length);
                writeRescued(position, new String(bytes, offset, length, UTF_8));
            } else {
                out().writeUtf8(target(position), bytes, offset, length);
            }
        }
    }

    @Override
    public void writeBytes(int position, byte[] bytes, int offset, int length) {
        if (hashes(position)) {
            writeHashOf(position, bytes, offset, length);
        } else if (takes(position)) {
            out().writeBytes(target(position), bytes, offset, length);
        }
    }

    @Override
    public ValueWriter child(int position) {
        if (!hides(position) && !part(position).isTouched()) {
            return out().child(target(position));
        }
        MaskingWriter child = requireNonNull(children[isStruct ? position : 0], "not a struct, array or map");
        if (isStruct && has(position)) {
            return child;
        }
        return child.open(takes(position) ? out().child(target(position)) : null);
    }

    /** Whether a value goes on to {@link #out}. If not, it counts as written, and leaves null there. */
    private boolean takes(int position) {
        if (!hides(position)) {
            return true;
        }
        if (isStruct) {
            written[position] = true;
        } else {
            elements++;
            if (out != null) {
                out.writeNull(position);
            }
        }
        return false;
    }

    private boolean hides(int position) {
        return out == null || part(position).isHidden();
    }

    private boolean hashes(int position) {
        return out != null && part(position).mask() == Mask.HASH;
    }

    private void writeHashOf(int position, String text) {
        byte[] bytes = text.getBytes(UTF_8);
        writeHashOf(position, bytes, 0, bytes.length);
    }

    private void writeHashOf(int position, byte[] bytes, int offset, int length) {
        if (need(position) == Need.VALUE) {
            out().writeString(target(position), requireNonNull(hasher).of(bytes, offset, length));
        } else {
            out().writeChecked(target(position));
        }
    }

    private void writeRescued(int position, String json) {
        String left = rescued.apply(json);
        if (left == null) {
            out().writeNull(target(position));
        } else {
            out().writeString(target(position), left);
        }
    }

    /** Ignores the text options, so that a value has the same hash in every format. */
    private static String textOf(Type type, long value) {
        return switch (type.kind()) {
            case DATE -> LocalDate.ofEpochDay(value).toString();
            case TIMESTAMP -> DateTimeFormatter.ISO_INSTANT.format(Micros.toInstant(value));
            case TIMESTAMP_NTZ -> textOf(Type.Simple.TIMESTAMP, value).replace("Z", "");
            case INTERVAL -> Micros.toDuration(value).toString();
            default -> Long.toString(value);
        };
    }

    private Type.Decimal decimalAt(int position) {
        return (Type.Decimal) part(position).declared();
    }

    private MaskNode part(int position) {
        return parts[isStruct ? position : 0];
    }

    private int target(int position) {
        return isStruct ? targets[position] : position;
    }

    private ValueWriter out() {
        return requireNonNull(out);
    }
}
