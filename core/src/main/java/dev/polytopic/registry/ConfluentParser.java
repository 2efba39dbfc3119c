package dev.polytopic.registry;

import dev.polytopic.codec.Headers;
import dev.polytopic.codec.Parser;
import dev.polytopic.registry.internal.ConfluentFrame;
import dev.polytopic.value.BadMessageException;
import dev.polytopic.value.ValueWriter;
import java.nio.ByteBuffer;
import java.util.Arrays;
import org.jspecify.annotations.Nullable;

/**
 * Finds each message's frame, and hands the payload to that frame's parser. It compares the first bytes with the last
 * four frames, and asks {@link Payloads} only for a new one. Each task has its own.
 */
final class ConfluentParser implements Parser {
    private static final int RECENT = 4;

    private final String headerName;
    private final boolean indexed;
    private final Payloads payloads;
    private final @Nullable Route[] recent = new Route[RECENT];
    private int oldest;

    ConfluentParser(String headerName, boolean indexed, Payloads payloads) {
        this.headerName = headerName;
        this.indexed = indexed;
        this.payloads = payloads;
    }

    @Override
    public void parse(byte[] message, Headers headers, ValueWriter out) {
        byte[] header = headers.last(headerName);
        Route route = routeFor(header == null ? message : header, header != null);
        route.parser.parse(message, header == null ? route.frame.length : 0, out);
    }

    private Route routeFor(byte[] bytes, boolean inHeader) {
        // No frame is the start of another, so equal bytes are the same frame, and nothing needs decoding.
        for (Route route : recent) {
            if (route != null && route.starts(bytes)) {
                return route;
            }
        }
        ByteBuffer in = ByteBuffer.wrap(bytes);
        ConfluentFrame frame = read(in, inHeader);
        PayloadParser parser = payloads.parserFor(new Frame(frame.id().toString(), frame.indexes()));
        Route route = new Route(Arrays.copyOf(bytes, in.position()), parser);
        recent[oldest] = route;
        oldest = (oldest + 1) % RECENT;
        return route;
    }

    private ConfluentFrame read(ByteBuffer in, boolean inHeader) {
        try {
            return ConfluentFrame.read(in, indexed);
        } catch (BadMessageException e) {
            throw e.withHint(
                    inHeader
                            ? "that is the header " + headerName
                            : "if the topic's messages carry no schema id, set framing to none");
        }
    }

    private static final class Route {
        private final byte[] frame;
        private final PayloadParser parser;

        Route(byte[] frame, PayloadParser parser) {
            this.frame = frame;
            this.parser = parser;
        }

        boolean starts(byte[] bytes) {
            return bytes.length >= frame.length && Arrays.equals(frame, 0, frame.length, bytes, 0, frame.length);
        }
    }
}
