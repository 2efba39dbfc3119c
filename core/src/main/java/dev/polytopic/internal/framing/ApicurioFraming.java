package dev.polytopic.internal.framing;

import static java.nio.charset.StandardCharsets.UTF_8;

import com.google.auto.service.AutoService;
import dev.polytopic.codec.CodecContext;
import dev.polytopic.codec.Headers;
import dev.polytopic.codec.Option;
import dev.polytopic.codec.Parser;
import dev.polytopic.codec.Serializer;
import dev.polytopic.codec.Side;
import dev.polytopic.registry.BoundFraming;
import dev.polytopic.registry.Frame;
import dev.polytopic.registry.Framing;
import dev.polytopic.registry.PayloadParser;
import dev.polytopic.registry.Payloads;
import dev.polytopic.registry.RegistrySchema;
import dev.polytopic.registry.SchemaLanguage;
import dev.polytopic.registry.internal.ApicurioIds;
import dev.polytopic.registry.internal.FramingOptions;
import dev.polytopic.token.internal.JsonMessages;
import dev.polytopic.value.BadMessageException;
import dev.polytopic.value.BadMessageException.Kind;
import dev.polytopic.value.OutputBuffer;
import dev.polytopic.value.Slice;
import java.nio.ByteBuffer;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/**
 * {@code framing: apicurio}: an id of 8 bytes in a header, or one of 8 or 4 after the byte 00. Protobuf's message goes by
 * its simple name, in a header or in a length-delimited {@code Ref} before the payload.
 */
@AutoService(Framing.class)
public final class ApicurioFraming implements Framing {
    private static final String DESCRIPTION = "Apicurio's framing";
    private static final int SHORT_PREFIX = 1 + Integer.BYTES;
    private static final int LONG_PREFIX = 1 + Long.BYTES;
    private static final byte NAME_TAG = 0x0A;
    private static final byte LOWEST_TAG = 0x08;
    private static final byte[] JSON = "JSON".getBytes(UTF_8);
    private static final HeaderNames OF_KEYS = new HeaderNames("apicurio.key.", "apicurio.protobuf.type.key");
    private static final HeaderNames OF_VALUES = new HeaderNames("apicurio.value.", "apicurio.protobuf.type");

    private record HeaderNames(String globalId, String contentId, String encoding, String javaClass, String message) {
        HeaderNames(String start, String message) {
            this(start + "globalId", start + "contentId", start + "encoding", start + "msgType", message);
        }

        static HeaderNames of(Side side) {
            return side == Side.KEY ? OF_KEYS : OF_VALUES;
        }
    }

    /**
     * An id as a message has it.
     *
     * @param series as its header says, or else as is usual for its width
     * @param end where its prefix ends; 0 if it is in a header
     */
    private record Id(ApicurioIds series, int number, int end) {
        /** No registry issues the id 0 or one above 31 bits, so four leading zero bytes mean an 8-byte id. */
        static @Nullable Id of(byte[] message, Headers headers, HeaderNames names) {
            byte[] content = headers.last(names.contentId());
            byte[] header = content == null ? headers.last(names.globalId()) : content;
            if (header != null) {
                ApicurioIds series = content == null ? ApicurioIds.GLOBAL : ApicurioIds.CONTENT;
                return header.length == Long.BYTES
                        ? of(series, ByteBuffer.wrap(header).getLong(), 0)
                        : null;
            }
            if (message.length < SHORT_PREFIX || message[0] != 0) {
                return null;
            }
            ByteBuffer in = ByteBuffer.wrap(message);
            return in.getInt(1) == 0 && message.length >= LONG_PREFIX
                    ? of(ApicurioIds.GLOBAL, in.getLong(1), LONG_PREFIX)
                    : of(ApicurioIds.CONTENT, in.getInt(1), SHORT_PREFIX);
        }

        private static @Nullable Id of(ApicurioIds series, long number, int end) {
            return number > 0 && number <= Integer.MAX_VALUE ? new Id(series, (int) number, end) : null;
        }
    }

    @Override
    public String name() {
        return ApicurioIds.NAME;
    }

    @Override
    public Optional<String> registry() {
        return Optional.of(ApicurioIds.NAME);
    }

    @Override
    public List<Option<?>> options() {
        return List.of(FramingOptions.ID_LOCATION, ApicurioIds.VERSION, ApicurioIds.SERIES, ApicurioIds.GROUP);
    }

    @Override
    public BoundFraming bindTo(CodecContext context, SchemaLanguage<?> language) {
        return new Bound(
                language,
                HeaderNames.of(context.side()),
                ApicurioIds.of(context),
                context.given(ApicurioIds.SERIES).isPresent(),
                context.option(FramingOptions.ID_LOCATION) == FramingOptions.IdLocation.HEADER,
                context.option(ApicurioIds.VERSION) == 2,
                PayloadKind.of(context, language) == PayloadKind.JSON);
    }

    @Override
    public Optional<String> schemaId(byte[] message, Headers headers, Side side) {
        return Optional.ofNullable(Id.of(message, headers, HeaderNames.of(side)))
                .map(id -> Integer.toString(id.number()));
    }

    @Override
    public List<String> headerNames(Side side) {
        HeaderNames names = HeaderNames.of(side);
        return List.of(names.globalId(), names.contentId(), names.encoding(), names.javaClass(), names.message());
    }

    @Override
    public Optional<Match> recognize(byte[] message, Headers headers, Side side) {
        HeaderNames names = HeaderNames.of(side);
        Id id = Id.of(message, headers, names);
        if (id == null) {
            return Optional.empty();
        }
        ByteBuffer in = ByteBuffer.wrap(message).position(id.end());
        readRef(in);
        List<Slice> payloads = List.of(Prefixes.from(message, id.end()), Prefixes.from(message, in.position()));
        return Optional.of(new Match(DESCRIPTION, optionsOf(id, headers, names), payloads));
    }

    private static List<Map<String, String>> optionsOf(Id id, Headers headers, HeaderNames names) {
        String series = ApicurioIds.SERIES.name();
        String version = ApicurioIds.VERSION.name();
        if (id.end() == LONG_PREFIX) {
            return List.of(Map.of(), Map.of(series, "content"));
        }
        if (id.end() == SHORT_PREFIX) {
            return List.of(Map.of(version, "3"), Map.of(version, "3", series, "global"));
        }
        Map<String, String> options = new HashMap<>(FramingOptions.IN_HEADER);
        if (id.series() == ApicurioIds.CONTENT) {
            options.put(series, "content");
        }
        if (Arrays.equals(headers.last(names.encoding()), JSON)) {
            options.put(JsonMessages.OPTION.name(), "true");
        }
        List<Map<String, String>> choices = new ArrayList<>(List.of(Map.copyOf(options)));
        byte[] name = headers.last(names.message());
        if (name != null) {
            options.put("message", new String(name, UTF_8));
            choices.add(options);
        }
        return choices;
    }

    /** Consumes a {@code Ref} and returns its name. Without one, consumes nothing and returns an empty string. */
    private static String readRef(ByteBuffer in) {
        int start = in.position();
        int end = Prefixes.readVarint(in) + in.position();
        int length = in.hasRemaining() && in.get() == NAME_TAG ? Prefixes.readVarint(in) : -1;
        if (length < 1 || end != in.position() + length || end > in.limit()) {
            in.position(start);
            return "";
        }
        byte[] name = new byte[length];
        in.get(name);
        return new String(name, UTF_8);
    }

    /** The name is empty if the frame has none. */
    private record Route(ApicurioIds series, int number, String name) {}

    /** If {@code fixesSeries}, a prefix of either width holds an id of the format's own series. */
    private record Bound(
            SchemaLanguage<?> language,
            HeaderNames names,
            ApicurioIds own,
            boolean fixesSeries,
            boolean writesHeader,
            boolean writesLong,
            boolean isJson)
            implements BoundFraming {
        @Override
        public Parser newParser(Payloads payloads) {
            Routes<Route> routes = new Routes<>(route -> parserFor(route, payloads));
            boolean namesMessage = language.hasMessageIndexes();
            return (message, headers, out) -> {
                Id id = Id.of(message, headers, names);
                if (id == null) {
                    throw Prefixes.broken(
                            "Apicurio framing (an 8-byte id in the header " + names.globalId()
                                    + ", or 00 and an id of 8 or 4 bytes)",
                            message,
                            0);
                }
                if (id.end() == 0) {
                    requireEncoding(headers.last(names.encoding()));
                }
                ByteBuffer in = ByteBuffer.wrap(message).position(id.end());
                String name =
                        namesMessage ? nameIn(message, in, id.end() == 0 ? headers.last(names.message()) : null) : "";
                ApicurioIds series = id.end() > 0 && fixesSeries ? own : id.series();
                routes.get(new Route(series, id.number(), name)).parse(message, in.position(), out);
            };
        }

        /** JSON text might well parse as binary Avro, into wrong values. */
        private void requireEncoding(byte @Nullable [] header) {
            if (header != null && Arrays.equals(header, JSON) && !isJson) {
                throw new BadMessageException(Kind.FRAMING, "binary Avro", "JSON in the header " + names.encoding())
                        .withHint("set " + JsonMessages.OPTION.name() + " to true");
            }
        }

        private static String nameIn(byte[] message, ByteBuffer in, byte @Nullable [] header) {
            String name = header == null ? readRef(in) : new String(header, UTF_8);
            // No protobuf field can start with such a byte, but Confluent's message indexes do.
            if (name.isEmpty() && in.hasRemaining() && Byte.toUnsignedInt(in.get(in.position())) < LOWEST_TAG) {
                throw Prefixes.broken("a message's name after the schema id", message, in.position());
            }
            return name;
        }

        private PayloadParser parserFor(Route route, Payloads payloads) {
            return Routes.choosing(
                    payloads,
                    language,
                    route.series().textOf(route.number(), own),
                    (schema, messages) -> indexesOf(route.name(), messages));
        }

        /** The message of a simple name: the one at the top, or else the only nested one. Without a name, the only one at the top. */
        private static List<Integer> indexesOf(String name, Map<String, List<Integer>> messages) {
            List<List<Integer>> named = messages.entrySet().stream()
                    .filter(message -> name.isEmpty() || ("." + message.getKey()).endsWith("." + name))
                    .map(Map.Entry::getValue)
                    .toList();
            List<List<Integer>> atTheTop =
                    named.stream().filter(path -> path.size() == 1).toList();
            List<List<Integer>> found = atTheTop.isEmpty() ? named : atTheTop;
            if (found.size() != 1) {
                throw new BadMessageException(
                        Kind.SCHEMA,
                        "the name of one message in the writer's schema",
                        name.isEmpty() ? "none" : BadMessageException.quote(name));
            }
            return found.get(0);
        }

        @Override
        public Serializer newSerializer(Frame frame, RegistrySchema schema, Serializer payloads) {
            OutputBuffer prefix = new OutputBuffer();
            if (!writesHeader) {
                prefix.write(0);
                int width = writesLong ? Long.BYTES : Integer.BYTES;
                prefix.write(bytesOf(frame), Long.BYTES - width, width);
            }
            // Where no header names the message, Apicurio's deserializer looks for a Ref, also under an id in a header.
            if (language.hasMessageIndexes()) {
                writeRef(frame, schema, prefix);
            }
            return prefix.size() == 0 ? payloads : Prefixes.before(payloads, prefix.toArray());
        }

        private void writeRef(Frame frame, RegistrySchema schema, OutputBuffer out) {
            String fullName = Routes.nameOf(frame, schema, language);
            // A nested message's simple name might be taken for another's.
            int start = frame.messageIndexes().size() == 1 ? fullName.lastIndexOf('.') + 1 : 0;
            byte[] name = fullName.substring(start).getBytes(UTF_8);
            OutputBuffer ref = new OutputBuffer();
            ref.write(NAME_TAG);
            Prefixes.writeVarint(name.length, ref);
            ref.write(name);
            Prefixes.writeVarint(ref.size(), out);
            out.write(ref.slice());
        }

        @Override
        public Map<String, byte[]> headers(Frame frame) {
            Map<String, byte[]> headers = new LinkedHashMap<>();
            if (writesHeader) {
                headers.put(own == ApicurioIds.GLOBAL ? names.globalId() : names.contentId(), bytesOf(frame));
                if (language.schemaType().equals("AVRO")) {
                    headers.put(names.encoding(), (isJson ? "JSON" : "BINARY").getBytes(UTF_8));
                }
            }
            return headers;
        }

        private static byte[] bytesOf(Frame frame) {
            return ByteBuffer.allocate(Long.BYTES)
                    .putLong(Long.parseLong(frame.schemaId()))
                    .array();
        }
    }
}
