package dev.polytopic.avro;

import static dev.polytopic.avro.Fixtures.assertBad;
import static dev.polytopic.avro.Fixtures.assertRefused;
import static dev.polytopic.avro.Fixtures.field;
import static dev.polytopic.avro.Fixtures.format;
import static dev.polytopic.avro.Fixtures.json;
import static dev.polytopic.avro.Fixtures.record;
import static dev.polytopic.avro.Fixtures.schema;
import static dev.polytopic.avro.Fixtures.struct;
import static org.assertj.core.api.Assertions.assertThat;

import dev.polytopic.format.Format;
import dev.polytopic.internal.binding.BoundFormat;
import dev.polytopic.message.Messages;
import java.io.ByteArrayInputStream;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.io.InputStream;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.stream.Collectors;
import java.util.zip.CRC32;
import org.apache.avro.Schema;
import org.apache.avro.file.CodecFactory;
import org.apache.avro.file.DataFileStream;
import org.apache.avro.file.DataFileWriter;
import org.apache.avro.generic.GenericData;
import org.apache.avro.generic.GenericDatumReader;
import org.apache.avro.generic.GenericDatumWriter;
import org.apache.avro.generic.GenericRecord;
import org.apache.avro.generic.GenericRecordBuilder;
import org.apache.avro.io.Encoder;
import org.apache.avro.io.EncoderFactory;
import org.apache.avro.message.BinaryMessageEncoder;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class FramingTest {
    private static final String OLD = record("Note", field("text", "string"));
    private static final String NEW = record("Note", field("id", "int", "'default':7"), field("text", "string"));
    private static final Format SINGLE = format(NEW).withOption("framing", "single-object");
    private static final Format CONTAINER = format(NEW).withOption("framing", "container");
    private static final Map<String, Object> VALUE = struct("id", 7, "text", "hi");

    @Test
    void singleObjectsAreTheLibrarys() throws IOException {
        assertThat(Messages.of(SINGLE).serialize(VALUE)).isEqualTo(singleObject(NEW));
        assertThat(Messages.of(SINGLE).parse(singleObject(NEW))).isEqualTo(VALUE);
    }

    @Test
    void aFingerprintPicksTheWritersSchema() throws IOException {
        Messages both = Messages.of(SINGLE.withOption("writerSchema", json(OLD)));
        assertThat(both.parse(singleObject(OLD))).isEqualTo(VALUE);
        assertThat(both.parse(singleObject(NEW))).isEqualTo(VALUE);
        assertBad(() -> Messages.of(SINGLE).parse(singleObject(OLD)))
                .hasMessageContainingAll("fingerprint", "writerSchema");
    }

    @Test
    void aFingerprintPicksAUnionsBranch() throws IOException {
        Format events = format("[" + record("Ping") + "," + OLD + "]").withOption("framing", "single-object");
        assertThat(Messages.of(events).parse(singleObject(OLD)))
                .isEqualTo(struct("Ping", null, "Note", struct("text", "hi")));
    }

    @ParameterizedTest
    @ValueSource(strings = {"null", "deflate", "snappy", "bzip2", "xz", "zstandard"})
    void readsTheLibrarysContainers(String compression) throws IOException {
        String text = new Random(1)
                .ints(10_000, 0, 1000)
                .mapToObj(Integer::toString)
                .collect(Collectors.joining())
                .repeat(5);
        assertThat(Messages.of(CONTAINER).parse(container(compression, text))).isEqualTo(struct("id", 7, "text", text));
    }

    @ParameterizedTest
    @ValueSource(strings = {"deflate", "snappy", "bzip2", "xz", "zstandard"})
    void aContainerExpandsNoFurtherThanTheLimit(String compression) throws IOException {
        byte[] bomb = container(compression, "a".repeat(100_000));
        assertBad(() -> Messages.of(CONTAINER.withOption("maxMessageBytes", "50000"))
                        .parse(bomb))
                .hasMessageContainingAll("once decompressed", "maxMessageBytes");
    }

    @ParameterizedTest
    @ValueSource(strings = {"snappy", "bzip2", "xz"})
    void aCorruptBlockIsABadMessage(String compression) throws IOException {
        byte[] message = container(compression, "some text to be damaged, far enough from the end");
        message[message.length - 40] ^= 1;
        assertBad(() -> Messages.of(CONTAINER).parse(message)).hasMessageContaining("compressed with " + compression);
    }

    @Test
    void aSnappyCopyMayReachPastTheUsualWindow() throws IOException {
        String text = "head" + "-".repeat(300_000) + "head";
        ByteArrayOutputStream datum = new ByteArrayOutputStream();
        EncoderFactory.get().directBinaryEncoder(datum, null).writeString(text);
        CRC32 sum = new CRC32();
        sum.update(datum.toByteArray());
        int literal = datum.size() - 4;
        // The size, a literal with a length of four bytes, a copy of four bytes with a long offset, and the checksum.
        ByteBuffer block = ByteBuffer.allocate(literal + 17).order(ByteOrder.LITTLE_ENDIAN);
        block.put(Fixtures.bytes("eb a7 12 fc")).putInt(literal - 1).put(datum.toByteArray(), 0, literal);
        block.put((byte) 0x0f)
                .putInt(text.length() - 4)
                .order(ByteOrder.BIG_ENDIAN)
                .putInt((int) sum.getValue());
        byte[] header = container("snappy");
        ByteArrayOutputStream message = new ByteArrayOutputStream();
        Encoder out = EncoderFactory.get().directBinaryEncoder(message, null);
        out.writeFixed(header);
        out.writeLong(1);
        out.writeBytes(block.array());
        out.writeFixed(header, header.length - 16, 16);

        assertThat(Messages.of(CONTAINER).parse(message.toByteArray())).isEqualTo(struct("id", 7, "text", text));
    }

    @Test
    void theLibraryReadsOurContainers() throws IOException {
        InputStream message = new ByteArrayInputStream(Messages.of(CONTAINER).serialize(VALUE));
        List<GenericRecord> records = new ArrayList<>();
        try (DataFileStream<GenericRecord> file = new DataFileStream<>(message, new GenericDatumReader<>())) {
            file.forEach(records::add);
        }
        assertThat(records).containsExactly(note(NEW, "hi"));
    }

    @Test
    void aContainerHoldsExactlyOneRecord() {
        assertBad(() -> Messages.of(CONTAINER).parse(container("null"))).hasMessageContaining("one record, found none");
        assertBad(() -> Messages.of(CONTAINER).parse(container("null", "a", "b")))
                .hasMessageContaining("found a block of 2");
    }

    @Test
    void aContainerNamesItsOwnSchema() throws IOException {
        assertThat(BoundFormat.infer(Avro.format(), List.of(container("null", "a"))))
                .hasToString("STRUCT<text: STRING NOT NULL>");
        assertRefused(CONTAINER.withOption("writerSchema", json(OLD)))
                .hasMessageContaining("remove the option writerSchema");
    }

    @Test
    void anotherFramingIsNamed() {
        Messages unframed = Messages.of(format(OLD));
        assertBad(() -> unframed.parse(singleObject(OLD))).hasMessageContainingAll("framing", "single-object");
        assertBad(() -> unframed.parse(container("null", "a"))).hasMessageContainingAll("framing", "container");
        assertBad(SINGLE, "046869").hasMessageContaining("check the option framing");
        assertBad(CONTAINER, "046869").hasMessageContaining("check the option framing");
    }

    private static GenericRecord note(String schema, String text) {
        return new GenericRecordBuilder(schema(schema)).set("text", text).build();
    }

    private static byte[] singleObject(String schema) throws IOException {
        return new BinaryMessageEncoder<>(GenericData.get(), schema(schema))
                .encode(note(schema, "hi"))
                .array();
    }

    private static byte[] container(String compression, String... texts) throws IOException {
        ByteArrayOutputStream bytes = new ByteArrayOutputStream();
        Schema schema = schema(OLD);
        try (DataFileWriter<GenericRecord> file = new DataFileWriter<>(new GenericDatumWriter<>(schema))) {
            file.setCodec(CodecFactory.fromString(compression)).create(schema, bytes);
            for (String text : texts) {
                file.append(note(OLD, text));
            }
        }
        return bytes.toByteArray();
    }
}
