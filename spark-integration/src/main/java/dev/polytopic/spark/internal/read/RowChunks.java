package dev.polytopic.spark.internal.read;

import java.nio.ByteBuffer;
import java.util.Arrays;
import java.util.Iterator;
import org.apache.spark.api.java.function.FlatMapFunction;
import org.apache.spark.sql.catalyst.InternalRow;
import org.apache.spark.sql.catalyst.expressions.UnsafeRow;
import org.apache.spark.unsafe.Platform;

/**
 * Caches rows as large byte arrays, each row prefixed by its length. Spark keeps estimating the size of a cached
 * partition by walking its objects, which for a few hundred rows costs more than parsing them.
 */
public final class RowChunks implements FlatMapFunction<Iterator<InternalRow>, byte[]> {
    private static final long serialVersionUID = 1;
    private static final int CHUNK_BYTES = 64 << 10;

    /** Each of Spark's tasks has its own copy of this object. */
    private transient int partitions;

    /** How many partitions this task has begun to put into chunks. */
    int partitions() {
        return partitions;
    }

    @Override
    public Iterator<byte[]> call(Iterator<InternalRow> rows) {
        partitions++;
        return new Iterator<>() {
            private byte[] buffer = new byte[0];

            @Override
            public boolean hasNext() {
                return rows.hasNext();
            }

            @Override
            public byte[] next() {
                int end = 0;
                do {
                    UnsafeRow row = (UnsafeRow) rows.next();
                    int start = end + Long.BYTES;
                    end = Math.addExact(start, row.getSizeInBytes());
                    if (end > buffer.length) {
                        buffer = Arrays.copyOf(buffer, Math.max(end, 2 * CHUNK_BYTES));
                    }
                    ByteBuffer.wrap(buffer).putLong(start - Long.BYTES, row.getSizeInBytes());
                    row.writeToMemory(buffer, Platform.BYTE_ARRAY_OFFSET + (long) start);
                } while (end < CHUNK_BYTES && rows.hasNext());
                return Arrays.copyOf(buffer, end);
            }
        };
    }

    /** The rows of a chunk. They point into it, without a copy. */
    public static Iterator<InternalRow> rowsOf(byte[] chunk, int columns) {
        ByteBuffer rest = ByteBuffer.wrap(chunk);
        return new Iterator<>() {
            @Override
            public boolean hasNext() {
                return rest.hasRemaining();
            }

            @Override
            public InternalRow next() {
                int length = (int) rest.getLong();
                UnsafeRow row = new UnsafeRow(columns);
                row.pointTo(chunk, Platform.BYTE_ARRAY_OFFSET + (long) rest.position(), length);
                rest.position(rest.position() + length);
                return row;
            }
        };
    }
}
