package dev.polytopic.token.internal.write;

import dev.polytopic.text.ScalarPrinter;
import dev.polytopic.token.internal.MapKeySet;
import dev.polytopic.token.internal.schema.FieldSchema;
import dev.polytopic.type.Type;
import dev.polytopic.value.BadMessageException;
import dev.polytopic.value.BadMessageException.Kind;
import dev.polytopic.value.Slice;
import dev.polytopic.value.ValueReader;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/** Writes a MAP as an object or, where its keys cannot be names, as an array of {@code [key, value]} pairs. */
final class MapWriter implements TypeWriter {
    private static final List<?> NOTHING = List.of(Map.of(), Map.of());

    private final TokenOutput out;
    private final boolean writesPairs;
    private final TypeWriter key;
    private final TypeWriter value;
    private final @Nullable ScalarPrinter keyPrinter;
    private final boolean allowsRepeats;
    private final MapKeySet keys = new MapKeySet();

    MapWriter(WriteSource source) {
        Type keyType = ((Type.MapOf) source.type()).key();
        out = source.out();
        writesPairs = keyType instanceof Type.Container && !out.isBinary();
        WriteSource entry = writesPairs ? source.part(source.schema(), source.rules()) : source;
        key = entry.part(FieldSchema.of(keyType), source.rules().inKeys()).newWriter();
        value = entry.part(source.schema().parts().get(0), source.rules()).newWriter();
        keyPrinter = keyType instanceof Type.Container
                ? null
                : source.rules().inKeys().withPlainNumbers().printer(keyType);
        allowsRepeats = source.options().allowsRepeats();
    }

    @Override
    public void write(ValueReader in, int position) {
        if (keyPrinter == null || out.isBinary()) {
            write(in, position, Map.of());
            return;
        }
        ValueReader entries = in.child(position);
        int size = entries.size();
        keys.clear();
        out.startObject(size);
        for (int index = 0; index < size; index++) {
            if (index > 0) {
                out.separate();
            }
            try {
                ValueReader entry = entries.child(index);
                out.name(requireNew(keyPrinter.print(entry, Type.MapOf.KEY)));
                RescuedDataWriter.write(value, entry, Type.MapOf.VALUE, null, out);
            } catch (BadMessageException bad) {
                throw bad.atIndex(index);
            }
        }
        out.endObject();
    }

    /** What was rescued is by key or, from a message that had pairs, by index. */
    @Override
    public void write(ValueReader in, int position, Object rescued) {
        ValueReader entries = in.child(position);
        int size = entries.size();
        Map<?, ?> byKey = rescued instanceof Map<?, ?> members ? members : Map.of();
        if (!(rescued instanceof Map) && !(rescued instanceof List<?> pairs && pairs.size() == size)) {
            throw RescuedDataWriter.misplaced();
        }
        keys.clear();
        if (writesPairs) {
            out.startArray(size);
        } else {
            out.startObject(size);
        }
        int merged = 0;
        for (int index = 0; index < size; index++) {
            if (index > 0) {
                out.separate();
            }
            try {
                merged += writeEntry(
                                entries.child(index),
                                byKey,
                                rescued instanceof List<?> pairs ? pairOf(pairs.get(index)) : NOTHING)
                        ? 1
                        : 0;
            } catch (BadMessageException bad) {
                throw bad.atIndex(index);
            }
        }
        if (merged < byKey.size()) {
            throw RescuedDataWriter.misplaced();
        }
        if (writesPairs) {
            out.endArray();
        } else {
            out.endObject();
        }
    }

    /** Says whether something was rescued under the entry's key. */
    private boolean writeEntry(ValueReader entry, Map<?, ?> byKey, List<?> pair) {
        Slice text = keyPrinter == null ? null : requireNew(keyPrinter.print(entry, Type.MapOf.KEY));
        Object underKey = text == null || byKey.isEmpty() ? null : byKey.get(text.toString());
        if (writesPairs) {
            out.startArray(2);
        }
        if (text == null || out.isBinary()) {
            RescuedDataWriter.write(key, entry, Type.MapOf.KEY, pair.get(Type.MapOf.KEY), out);
        } else {
            out.name(text);
        }
        if (writesPairs) {
            out.separate();
        }
        RescuedDataWriter.write(
                value, entry, Type.MapOf.VALUE, underKey == null ? pair.get(Type.MapOf.VALUE) : underKey, out);
        if (writesPairs) {
            out.endArray();
        }
        return underKey != null;
    }

    private Slice requireNew(Slice text) {
        if (!allowsRepeats && !keys.add(text)) {
            throw new BadMessageException(
                    Kind.VALUE, "each key once", BadMessageException.quote(text.toString()) + " twice");
        }
        return text;
    }

    private static List<?> pairOf(Object rescued) {
        if (rescued instanceof List<?> pair && pair.size() == 2) {
            return pair;
        }
        if (!Map.of().equals(rescued)) {
            throw RescuedDataWriter.misplaced();
        }
        return NOTHING;
    }
}
