package dev.polytopic.avro.internal;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.polytopic.codec.BoundCodec;
import dev.polytopic.codec.Parser;
import dev.polytopic.codec.Serializer;
import dev.polytopic.type.Type;
import dev.polytopic.validation.ValidationException;
import dev.polytopic.value.BadMessageException;
import dev.polytopic.value.BadMessageException.Kind;
import dev.polytopic.value.Slice;
import dev.polytopic.value.Utf8;
import java.util.Arrays;
import java.util.HashMap;
import java.util.HexFormat;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;
import org.apache.avro.Schema;

/** Messages that are each an object container file of one record. */
final class Container implements BoundCodec {
    private static final byte[] MAGIC = {'O', 'b', 'j', 1};
    private static final String SCHEMA_KEY = "avro.schema";
    private static final String CODEC_KEY = "avro.codec";
    private static final int MAX_SCHEMA_BYTES = 1 << 20;
    private static final int MAX_REMEMBERED = 8;

    /** Markers are for splitting files, which a message never is. A constant one makes equal keys equal bytes. */
    private static final byte[] SYNC = HexFormat.of().parseHex("9d4be0c27a1f48d3b65e03f8c1972a6e");

    private final Layout layout;
    private final int maxBytes;

    Container(Layout layout, int maxBytes) {
        this.layout = layout;
        this.maxBytes = maxBytes;
    }

    static boolean looksLike(byte[] message) {
        return message.length >= MAGIC.length && Arrays.equals(message, 0, MAGIC.length, MAGIC, 0, MAGIC.length);
    }

    static Schema schemaOf(byte[] message) {
        return parseSchema(Header.read(new AvroInput(message, MAGIC.length)).schema());
    }

    @Override
    public Type type() {
        return layout.type();
    }

    @Override
    public Parser newParser() {
        Map<String, PartReader> readers = new HashMap<>();
        return (message, headers, out) -> {
            if (!looksLike(message)) {
                throw new BadMessageException(
                                Kind.FRAMING,
                                "an object container file",
                                BadMessageException.hex(message, 0, message.length))
                        .withHint("check the option framing");
            }
            AvroInput in = new AvroInput(message, MAGIC.length);
            Header header = Header.read(in);
            Slice block = onlyBlock(in, header.sync());
            if (readers.size() > MAX_REMEMBERED) {
                readers.clear();
            }
            PartReader reader =
                    readers.computeIfAbsent(header.schema(), json -> layout.lenientReaderOf(parseSchema(json)));
            reader.readMessage(new AvroInput(Decompression.apply(header.codec(), block, maxBytes), 0), out);
        };
    }

    @Override
    public Serializer newSerializer() {
        AvroOutput out = new AvroOutput();
        out.writeRaw(MAGIC);
        out.writeLong(2);
        Stream.of(SCHEMA_KEY, layout.schema().toString(), CODEC_KEY, "null")
                .forEach(text -> out.writeSized(Slice.of(text.getBytes(UTF_8))));
        out.writeLong(0);
        out.writeRaw(SYNC);
        byte[] header = out.toArray();
        Serializer value = Writers.of(layout.shape()).serializer(new byte[0]);
        return in -> {
            out.reset();
            out.writeRaw(header);
            out.writeLong(1);
            out.writeSized(Slice.of(value.serialize(in)));
            out.writeRaw(SYNC);
            return out.toArray();
        };
    }

    private static Slice onlyBlock(AvroInput in, int headerSync) {
        Slice only = null;
        while (in.remaining() > 0) {
            long count = in.readLong();
            Slice block = sized(in);
            int sync = in.take(SYNC.length);
            if (!Arrays.equals(
                    in.bytes(), sync, sync + SYNC.length, in.bytes(), headerSync, headerSync + SYNC.length)) {
                throw AvroInput.malformed(
                        "the file's sync marker", BadMessageException.hex(in.bytes(), sync, SYNC.length));
            }
            if (count == 1 && only == null) {
                only = block;
            } else if (count != 0) {
                throw notOneRecord(count == 1 ? "several" : "a block of " + count);
            }
        }
        if (only == null) {
            throw notOneRecord("none");
        }
        return only;
    }

    private static BadMessageException notOneRecord(String found) {
        return new BadMessageException(Kind.FRAMING, "a container of one record", found)
                .withHint("send each record as a message of its own");
    }

    private static Schema parseSchema(String json) {
        try {
            return Schemas.parseForeign(List.of(json));
        } catch (ValidationException e) {
            throw new BadMessageException(Kind.SCHEMA, "the container's schema", "a " + e.getMessage());
        }
    }

    private static Slice sized(AvroInput in) {
        int length = in.readLength();
        return new Slice(in.bytes(), in.take(length), length);
    }

    /** What a file says before its blocks, and where its sync marker is. */
    private record Header(String schema, String codec, int sync) {
        static Header read(AvroInput in) {
            Slice schema = null;
            String codec = "null";
            for (long count = in.readLong(); count != 0; count = in.readLong()) {
                if (count < 0) {
                    in.readLength();
                    count = -count;
                }
                in.checkCount(count, 0);
                for (long entry = 0; entry < count; entry++) {
                    String key = sized(in).toString();
                    Slice value = sized(in);
                    if (key.equals(SCHEMA_KEY)) {
                        schema = value;
                    } else if (key.equals(CODEC_KEY)) {
                        codec = value.toString();
                    }
                }
            }
            if (schema == null) {
                throw AvroInput.malformed(SCHEMA_KEY + " in the container's header", "none");
            }
            if (schema.length() > MAX_SCHEMA_BYTES) {
                throw new BadMessageException(
                        Kind.LIMIT, "a schema of at most " + MAX_SCHEMA_BYTES + " bytes", schema.length() + " bytes");
            }
            Utf8.check(schema.array(), schema.offset(), schema.length());
            return new Header(schema.toString(), codec, in.take(SYNC.length));
        }
    }
}
