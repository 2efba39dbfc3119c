package dev.polytopic.internal.framing;

import com.google.auto.service.AutoService;
import dev.polytopic.codec.CodecContext;
import dev.polytopic.codec.Headers;
import dev.polytopic.codec.Option;
import dev.polytopic.codec.Parser;
import dev.polytopic.codec.Serializer;
import dev.polytopic.codec.Side;
import dev.polytopic.codec.internal.Limits;
import dev.polytopic.internal.compression.CompressedForm;
import dev.polytopic.registry.BoundFraming;
import dev.polytopic.registry.Frame;
import dev.polytopic.registry.Framing;
import dev.polytopic.registry.PayloadParser;
import dev.polytopic.registry.Payloads;
import dev.polytopic.registry.RegistrySchema;
import dev.polytopic.registry.SchemaLanguage;
import dev.polytopic.registry.internal.SchemaId;
import dev.polytopic.value.BadMessageException;
import dev.polytopic.value.BadMessageException.Kind;
import dev.polytopic.value.OutputBuffer;
import dev.polytopic.value.Slice;
import java.io.IOException;
import java.io.OutputStream;
import java.io.UncheckedIOException;
import java.nio.ByteBuffer;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.UUID;
import java.util.zip.DeflaterOutputStream;

/**
 * {@code framing: glue}: the byte 03, 00 or 05 for zlib, and a schema version's UUID. A protobuf payload starts with its
 * message's {@linkplain GlueRanks rank}, inside the compression. The registry is in a module of its own.
 */
@AutoService(Framing.class)
public final class GlueFraming implements Framing {
    private static final String NAME = "glue";
    private static final String DESCRIPTION = "AWS Glue's framing";
    private static final byte VERSION = 3;
    private static final byte PLAIN = 0;
    private static final byte ZLIB = 5;
    private static final int ID_AT = 2;
    private static final int LENGTH = 18;

    private static final Option<Compression> COMPRESSION = Option.choice(
                    "glueCompression", Compression.class, "How writing compresses each payload inside Glue's frame.")
            .withDefault("none");

    private enum Compression {
        NONE,
        ZLIB
    }

    @Override
    public String name() {
        return NAME;
    }

    @Override
    public Optional<String> registry() {
        return Optional.of(NAME);
    }

    @Override
    public List<Option<?>> options() {
        return List.of(COMPRESSION);
    }

    @Override
    public BoundFraming bindTo(CodecContext context, SchemaLanguage<?> language) {
        return new Bound(language, context.option(COMPRESSION), context.option(CodecContext.MAX_MESSAGE_BYTES));
    }

    @Override
    public Optional<String> schemaId(byte[] message, Headers headers, Side side) {
        return isFramed(message) ? Optional.of(idOf(message).toString()) : Optional.empty();
    }

    @Override
    public Optional<Match> recognize(byte[] message, Headers headers, Side side) {
        if (!isFramed(message)) {
            return Optional.empty();
        }
        if (message[1] == ZLIB) {
            return Optional.of(new Match(DESCRIPTION, List.of(Map.of(COMPRESSION.name(), "zlib")), List.of()));
        }
        ByteBuffer in = ByteBuffer.wrap(message).position(LENGTH);
        Prefixes.readVarint(in);
        List<Slice> payloads = List.of(Prefixes.from(message, LENGTH), Prefixes.from(message, in.position()));
        return Optional.of(new Match(DESCRIPTION, List.of(Map.of()), payloads));
    }

    private static boolean isFramed(byte[] message) {
        return message.length >= LENGTH && message[0] == VERSION && (message[1] == PLAIN || message[1] == ZLIB);
    }

    private static UUID idOf(byte[] message) {
        ByteBuffer in = ByteBuffer.wrap(message);
        return new UUID(in.getLong(ID_AT), in.getLong(ID_AT + Long.BYTES));
    }

    private record Route(UUID id, int rank) {}

    private record Bound(SchemaLanguage<?> language, Compression compression, int maxBytes) implements BoundFraming {
        @Override
        public Parser newParser(Payloads payloads) {
            Routes<Route> routes = new Routes<>(route -> parserFor(route, payloads));
            boolean isRanked = language.hasMessageIndexes();
            return (message, headers, out) -> {
                if (!isFramed(message)) {
                    throw Prefixes.broken("Glue framing (03, then 00 or 05, and a UUID)", message, 0);
                }
                ByteBuffer in = message[1] == PLAIN
                        ? ByteBuffer.wrap(message).position(LENGTH)
                        : ByteBuffer.wrap(
                                CompressedForm.ZLIB.decompress(Prefixes.from(message, LENGTH), LENGTH, maxBytes));
                int start = in.position();
                int rank = isRanked ? Prefixes.readVarint(in) : 0;
                if (rank < 0) {
                    throw Prefixes.broken("a message's index after the schema's UUID", in.array(), start);
                }
                routes.get(new Route(idOf(message), rank)).parse(in.array(), in.position(), out);
            };
        }

        private PayloadParser parserFor(Route route, Payloads payloads) {
            return Routes.choosing(payloads, language, route.id().toString(), (schema, messages) -> {
                List<String> ranks = GlueRanks.of(schema.text(), messages.keySet());
                List<Integer> indexes = route.rank() < ranks.size() ? messages.get(ranks.get(route.rank())) : null;
                if (indexes == null) {
                    throw new BadMessageException(
                            Kind.SCHEMA,
                            "the index of a message in the writer's schema",
                            Integer.toString(route.rank()));
                }
                return indexes;
            });
        }

        @Override
        public Serializer newSerializer(Frame frame, RegistrySchema schema, Serializer payloads) {
            Serializer body = payloads;
            if (language.hasMessageIndexes()) {
                List<String> ranks =
                        GlueRanks.of(schema.text(), language.messages(schema).keySet());
                OutputBuffer rank = new OutputBuffer();
                Prefixes.writeVarint(ranks.indexOf(Routes.nameOf(frame, schema, language)), rank);
                body = Prefixes.before(payloads, rank.toArray());
            }
            SchemaId id = SchemaId.parse(frame.schemaId()).orElseThrow();
            // The mock registry of tests has numeric ids, so turn the number into a UUID.
            UUID uuid = id instanceof SchemaId.Guid guid ? guid.value() : new UUID(0, ((SchemaId.Numeric) id).value());
            return Prefixes.before(
                    compression == Compression.ZLIB ? compressing(body) : body,
                    ByteBuffer.allocate(LENGTH)
                            .put(VERSION)
                            .put(compression == Compression.ZLIB ? ZLIB : PLAIN)
                            .putLong(uuid.getMostSignificantBits())
                            .putLong(uuid.getLeastSignificantBits())
                            .array());
        }

        private Serializer compressing(Serializer body) {
            OutputBuffer buffer = new OutputBuffer();
            return in -> {
                byte[] plain = body.serialize(in);
                // A reader applies the limit after decompressing, so check the uncompressed size.
                if (plain.length > maxBytes - LENGTH) {
                    throw Limits.tooLarge(maxBytes, (LENGTH + plain.length) + " bytes");
                }
                buffer.setSize(0);
                try (OutputStream out = new DeflaterOutputStream(buffer)) {
                    out.write(plain);
                } catch (IOException e) {
                    throw new UncheckedIOException(e);
                }
                return buffer.toArray();
            };
        }
    }
}
