package dev.polytopic.benchmarks.connect;

import com.fasterxml.jackson.databind.ObjectMapper;
import com.google.auto.service.AutoService;
import io.apicurio.registry.utils.converter.avro.AvroData;
import java.io.IOException;
import java.io.InputStream;
import java.net.URI;
import java.nio.ByteBuffer;
import java.util.HashMap;
import java.util.Map;
import org.apache.avro.Schema;
import org.apache.avro.generic.GenericDatumReader;
import org.apache.avro.io.DecoderFactory;
import org.apache.kafka.connect.data.SchemaAndValue;
import org.apache.kafka.connect.errors.DataException;
import org.apache.kafka.connect.storage.Converter;

/**
 * Reads Avro in Confluent's framing. Confluent's converter is not on Maven Central, so this one takes the same steps: it caches a
 * reader for each schema id, reads a generic record, and has {@link AvroData} convert it.
 */
@AutoService(Converter.class)
public final class RegistryAvroConverter implements Converter {
    private static final int FRAME_BYTES = 5;
    private static final int CACHED_SCHEMAS = 1000;

    private final AvroData avroData = new AvroData(CACHED_SCHEMAS);
    private final Map<Integer, GenericDatumReader<Object>> readers = new HashMap<>();
    private String registry = "";

    /** For Connect, which makes it by name. */
    public RegistryAvroConverter() {}

    @Override
    public void configure(Map<String, ?> settings, boolean isKey) {
        registry = String.valueOf(settings.get("schema.registry.url"));
    }

    @Override
    public SchemaAndValue toConnectData(String topic, byte[] message) {
        GenericDatumReader<Object> reader =
                readers.computeIfAbsent(ByteBuffer.wrap(message).getInt(1), this::readerOf);
        try {
            Object record = reader.read(
                    null, DecoderFactory.get().binaryDecoder(message, FRAME_BYTES, message.length - FRAME_BYTES, null));
            return avroData.toConnectData(reader.getSchema(), record);
        } catch (IOException e) {
            throw new DataException(e);
        }
    }

    @Override
    public byte[] fromConnectData(String topic, org.apache.kafka.connect.data.Schema schema, Object value) {
        throw new UnsupportedOperationException("a sink only reads");
    }

    private GenericDatumReader<Object> readerOf(int id) {
        try (InputStream answer =
                URI.create(registry + "/schemas/ids/" + id).toURL().openStream()) {
            String schema = new ObjectMapper().readTree(answer).path("schema").asText();
            return new GenericDatumReader<>(new Schema.Parser().parse(schema));
        } catch (IOException e) {
            throw new DataException(e);
        }
    }
}
