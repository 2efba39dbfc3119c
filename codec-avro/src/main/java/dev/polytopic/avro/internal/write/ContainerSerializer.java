package dev.polytopic.avro.internal.write;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.polytopic.avro.internal.schema.TypedSchema;
import dev.polytopic.codec.RecordSerializer;
import dev.polytopic.codec.Serializer;
import dev.polytopic.value.Slice;
import dev.polytopic.value.ValueReader;
import java.util.HexFormat;
import java.util.stream.Stream;
import org.apache.avro.file.DataFileConstants;

/**
 * Writes uncompressed object container files. Avro's own writer prints the schema anew for each. Each task has its own.
 */
public final class ContainerSerializer implements Serializer, RecordSerializer {
    /** Markers are for splitting files, which a message never is. A constant one makes equal keys equal bytes. */
    private static final byte[] SYNC = HexFormat.of().parseHex("9d4be0c27a1f48d3b65e03f8c1972a6e");

    private final AvroOutput out = new AvroOutput();
    private final byte[] header;
    private final AvroSerializer records;
    private int count;

    public ContainerSerializer(TypedSchema typed) {
        out.writeRaw(DataFileConstants.MAGIC);
        out.writeLong(2);
        Stream.of(
                        DataFileConstants.SCHEMA,
                        typed.schema().toString(),
                        DataFileConstants.CODEC,
                        DataFileConstants.NULL_CODEC)
                .forEach(text -> out.writeSized(Slice.of(text.getBytes(UTF_8))));
        out.writeLong(0);
        out.writeRaw(SYNC);
        header = out.toArray();
        records = new AvroSerializer(typed);
    }

    @Override
    public byte[] serialize(ValueReader in) {
        count = 1;
        return fileOf(records.serialize(in));
    }

    @Override
    public void open() {
        records.open();
        count = 0;
    }

    @Override
    public void add(ValueReader in, int position) {
        records.add(in, position);
        count++;
    }

    @Override
    public byte[] finish() {
        return fileOf(records.finish());
    }

    private byte[] fileOf(byte[] block) {
        out.reset();
        out.writeRaw(header);
        if (count > 0) {
            out.writeLong(count);
            out.writeSized(Slice.of(block));
            out.writeRaw(SYNC);
        }
        return out.toArray();
    }
}
