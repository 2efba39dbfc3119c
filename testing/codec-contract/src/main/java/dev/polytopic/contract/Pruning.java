package dev.polytopic.contract;

import dev.polytopic.codec.Headers;
import dev.polytopic.codec.Parser;
import dev.polytopic.internal.binding.BoundFormat;
import dev.polytopic.type.Type;
import dev.polytopic.value.Need;
import dev.polytopic.value.internal.JavaValueWriter;
import java.util.ArrayList;
import java.util.List;
import java.util.Random;
import org.jspecify.annotations.Nullable;

/** Holds what some random queries read from a message to what the full parse reads. The queries take turns. */
final class Pruning {
    private static final int QUERIES = 8;

    private final List<Query> queries = new ArrayList<>();
    private final BoundFormat format;
    private final Headers headers;
    private int turn;

    Pruning(BoundFormat format, Headers headers) {
        this.format = format;
        this.headers = headers;
        Random random =
                new Random(Seeded.random().nextLong() + format.type().toString().hashCode());
        for (int count = 0; count < QUERIES; count++) {
            Need unselected = count % 2 == 0 ? Need.CHECK : Need.NOTHING;
            Selected value = Selected.randomly(Type.Field.optional("value", format.type()), unselected, random);
            queries.add(new Query(format.newParser(), value, value.checked().type(), unselected));
        }
    }

    /** Tries the next two queries: one that checks the other fields, and one that skips them. */
    void assertAgrees(byte[] message, Outcome full) {
        assertAgrees(queries.get(turn++ % QUERIES), message, full);
        assertAgrees(queries.get(turn++ % QUERIES), message, full);
    }

    private void assertAgrees(Query query, byte[] message, Outcome full) {
        Outcome found = Outcome.of(message, bytes -> query.read(bytes, headers));
        Outcome expected = new Outcome(query.value.in(full.value()), full.error());
        if (!found.equals(expected)
                && (full.error() == null
                        || (query.unselected == Need.CHECK
                                && (found.error() == null || isRepeatable(message, full))))) {
            throw new AssertionError("expected " + expected + " where unselected fields need " + query.unselected
                    + ", found " + found + Outcome.on(message));
        }
    }

    /** A library's error may hold a counter or an address, so that no two are the same. */
    private boolean isRepeatable(byte[] message, Outcome full) {
        Parser parser = format.newParser();
        return full.equals(Outcome.of(
                message, bytes -> JavaValueWriter.collect(format.type(), out -> parser.parse(bytes, headers, out))));
    }

    private record Query(Parser parser, Selected value, Type checked, Need unselected) {
        @Nullable
        Object read(byte[] message, Headers headers) {
            Selected root =
                    new Selected(Type.Field.optional("", Type.Struct.of(value.field())), Need.VALUE, List.of(value));
            return value.in(JavaValueWriter.collect(checked, out -> parser.parse(message, headers, root.around(out))));
        }
    }
}
