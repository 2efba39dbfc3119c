package dev.polytopic.spark;

import dev.polytopic.connection.RegistryConnection;
import dev.polytopic.embedded.registry.StoredSchema;
import dev.polytopic.format.Format;
import java.nio.ByteBuffer;
import java.util.HexFormat;
import java.util.Locale;

/** Two versions of one record in each of the registry's languages, with their bytes written out in full. */
enum FramedCodec {
    AVRO(
            """
            {"type": "record", "name": "Order", "fields": [
              {"name": "id", "type": "long"}, {"name": "name", "type": "string"}%s]}
            """,
            ", {\"name\": \"note\", \"type\": [\"null\", \"string\"], \"default\": null}",
            "",
            hex("2a046869"),
            hex("2a046869020278")),
    PROTOBUF(
            "syntax = \"proto3\"; message Order { int64 id = 1; string name = 2; %s}",
            "optional string note = 3;", "00", hex("081512026869"), hex("0815120268691a0178")),
    JSON(
            """
            {"title": "Order", "type": "object", "properties": {
              "id": {"type": "integer"}, "name": {"type": "string"}%s}}
            """,
            ", \"note\": {\"type\": \"string\"}",
            "",
            TestKafka.bytes("{\"id\":21,\"name\":\"hi\"}"),
            TestKafka.bytes("{\"id\":21,\"name\":\"hi\",\"note\":\"x\"}"));

    /** A schema of {@code id} and {@code name}. */
    final StoredSchema first;
    /** The same with an optional {@code note}. */
    final StoredSchema second;
    /** The record (21, hi). */
    final byte[] firstPayload;
    /** The record (21, hi, x). */
    final byte[] secondPayload;
    /** What follows the id in a frame. */
    final byte[] indexes;

    FramedCodec(String template, String note, String indexes, byte[] firstPayload, byte[] secondPayload) {
        this.first = StoredSchema.of(name(), template.formatted(""));
        this.second = StoredSchema.of(name(), template.formatted(note));
        this.indexes = hex(indexes);
        this.firstPayload = firstPayload;
        this.secondPayload = secondPayload;
    }

    /** A format without a schema. */
    Format format(RegistryConnection registry) {
        return Format.of(name().toLowerCase(Locale.ROOT))
                .withOption("framing", "confluent")
                .withRegistry(registry);
    }

    /** A message with its schema's id in the prefix. */
    byte[] framed(int id, byte[] payload) {
        return ByteBuffer.allocate(5 + indexes.length + payload.length)
                .put((byte) 0)
                .putInt(id)
                .put(indexes)
                .put(payload)
                .array();
    }

    private static byte[] hex(String digits) {
        return HexFormat.of().parseHex(digits);
    }
}
