package dev.polytopic.registry;

import dev.polytopic.codec.Headers;
import dev.polytopic.codec.Side;
import dev.polytopic.embedded.registry.EmbeddedRegistry;
import dev.polytopic.embedded.registry.StoredSchema;
import dev.polytopic.format.Format;
import dev.polytopic.message.Messages;
import java.io.ByteArrayInputStream;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.io.ObjectInputStream;
import java.io.ObjectOutputStream;
import org.junit.jupiter.api.AfterEach;

/** A registry for each test, and a framed format on it. */
abstract class RegistryFixture {
    static final String SUBJECT = "orders-value";

    final EmbeddedRegistry registry = EmbeddedRegistry.start();
    final Format format = TinyCodec.framed(registry.url());

    @AfterEach
    void stopRegistry() {
        registry.close();
    }

    static StoredSchema tiny(String text, StoredSchema.Reference... references) {
        return StoredSchema.of(TinyCodec.TYPE, text, references);
    }

    static Messages orders(Format format) {
        return Messages.of(format, "orders", Side.VALUE);
    }

    static Headers valueHeader(byte[] value) {
        return name -> name.equals("__value_schema_id") ? value : null;
    }

    /** As Spark sends it to an executor. */
    static <T> T copyOf(T original, Class<T> type) throws IOException, ClassNotFoundException {
        ByteArrayOutputStream bytes = new ByteArrayOutputStream();
        try (ObjectOutputStream out = new ObjectOutputStream(bytes)) {
            out.writeObject(original);
        }
        return type.cast(new ObjectInputStream(new ByteArrayInputStream(bytes.toByteArray())).readObject());
    }
}
