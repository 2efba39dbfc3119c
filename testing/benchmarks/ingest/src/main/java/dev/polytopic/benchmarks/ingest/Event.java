package dev.polytopic.benchmarks.ingest;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.ByteBuffer;
import java.time.Instant;
import java.util.HexFormat;
import java.util.List;
import java.util.SplittableRandom;
import org.apache.avro.io.Encoder;
import org.apache.avro.io.EncoderFactory;

/** A shop's event, of about 200 bytes in JSON. Its values follow from its id, and repeat about as often as real ones. */
record Event(
        long id,
        String stream,
        long millis,
        String customer,
        String page,
        String country,
        double amount,
        int quantity,
        boolean paid,
        String session) {
    static final String DDL = "id BIGINT, stream STRING, at TIMESTAMP, customer STRING, page STRING, country STRING,"
            + " amount DOUBLE, quantity INT, paid BOOLEAN, session STRING";

    static final String KEY_DDL = "id BIGINT";

    static final String AVRO = """
            {"type": "record", "name": "Event", "fields": [
              {"name": "id", "type": "long"},
              {"name": "stream", "type": "string"},
              {"name": "at", "type": {"type": "long", "logicalType": "timestamp-millis"}},
              {"name": "customer", "type": "string"},
              {"name": "page", "type": "string"},
              {"name": "country", "type": "string"},
              {"name": "amount", "type": "double"},
              {"name": "quantity", "type": "int"},
              {"name": "paid", "type": "boolean"},
              {"name": "session", "type": "string"}]}""";

    private static final long FIRST_MILLIS =
            Instant.parse("2026-03-01T00:00:00Z").toEpochMilli();
    private static final List<String> COUNTRIES = List.of("DE", "FR", "GB", "JP", "KR", "NO", "PL", "US");

    /** An event whose field {@code stream} names its topic, since Connect's sink routes by a field. */
    static Event of(long id, String topic) {
        SplittableRandom random = new SplittableRandom(id);
        return new Event(
                id,
                topic,
                FIRST_MILLIS + id * 7,
                "customer-" + random.nextInt(200_000),
                "/catalog/" + random.nextInt(2000),
                COUNTRIES.get(random.nextInt(COUNTRIES.size())),
                random.nextInt(100_000) / 100.0,
                1 + random.nextInt(9),
                random.nextBoolean(),
                HexFormat.of().toHexDigits(random.nextLong()));
    }

    /** A later state of this event, and the only one without a quantity. */
    Event cancelled() {
        return new Event(id, stream, millis, customer, page, country, amount, 0, paid, session);
    }

    byte[] toKey() {
        return ("{\"id\":" + id + "}").getBytes(UTF_8);
    }

    byte[] toJson() {
        return ("{\"id\":" + id + ",\"stream\":\"" + stream + "\",\"at\":\"" + Instant.ofEpochMilli(millis)
                        + "\",\"customer\":\"" + customer + "\",\"page\":\"" + page + "\",\"country\":\"" + country
                        + "\",\"amount\":" + amount + ",\"quantity\":" + quantity + ",\"paid\":" + paid
                        + ",\"session\":\"" + session + "\"}")
                .getBytes(UTF_8);
    }

    /** In Confluent's framing. */
    byte[] toAvro(int schemaId) {
        ByteArrayOutputStream message = new ByteArrayOutputStream(128);
        message.writeBytes(ByteBuffer.allocate(5).putInt(1, schemaId).array());
        Encoder encoder = EncoderFactory.get().directBinaryEncoder(message, null);
        try {
            encoder.writeLong(id);
            encoder.writeString(stream);
            encoder.writeLong(millis);
            encoder.writeString(customer);
            encoder.writeString(page);
            encoder.writeString(country);
            encoder.writeDouble(amount);
            encoder.writeInt(quantity);
            encoder.writeBoolean(paid);
            encoder.writeString(session);
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
        return message.toByteArray();
    }
}
