package dev.polytopic.spark.internal.decode;

import static java.util.Objects.requireNonNull;

import java.io.ByteArrayInputStream;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.io.ObjectInputStream;
import java.io.ObjectOutputStream;
import java.io.ObjectStreamClass;
import java.io.Serializable;
import org.jspecify.annotations.Nullable;

/**
 * Keeps a value as bytes until it is first used. A read's task sees one topic, and would otherwise deserialize the
 * formats of all topics, of which there may be a thousand.
 */
public final class LazilyDeserialized<T extends Serializable> implements Serializable {
    private static final long serialVersionUID = 1;

    private byte @Nullable [] bytes;
    private transient @Nullable T value;

    public LazilyDeserialized(T value) {
        this.value = value;
    }

    @SuppressWarnings("unchecked")
    public synchronized T get() {
        if (value == null) {
            try (ObjectInputStream in = new ContextInput(requireNonNull(bytes))) {
                value = (T) in.readObject();
            } catch (IOException | ClassNotFoundException e) {
                throw new IllegalStateException("the executor's jars differ from the driver's", e);
            }
        }
        return value;
    }

    private synchronized void writeObject(ObjectOutputStream out) throws IOException {
        if (bytes == null) {
            ByteArrayOutputStream buffer = new ByteArrayOutputStream();
            try (ObjectOutputStream inner = new ObjectOutputStream(buffer)) {
                inner.writeObject(value);
            }
            bytes = buffer.toByteArray();
        }
        out.defaultWriteObject();
    }

    /** Resolves classes as Spark does, so that those in the job's jars are found. */
    private static final class ContextInput extends ObjectInputStream {
        ContextInput(byte[] bytes) throws IOException {
            super(new ByteArrayInputStream(bytes));
        }

        @Override
        protected Class<?> resolveClass(ObjectStreamClass type) throws ClassNotFoundException {
            return Class.forName(type.getName(), false, Thread.currentThread().getContextClassLoader());
        }
    }
}
