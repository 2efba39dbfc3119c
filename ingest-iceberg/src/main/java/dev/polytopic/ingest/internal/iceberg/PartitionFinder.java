package dev.polytopic.ingest.internal.iceberg;

import java.nio.ByteBuffer;
import java.util.UUID;
import org.apache.iceberg.PartitionKey;
import org.apache.iceberg.PartitionSpec;
import org.apache.iceberg.StructLike;
import org.apache.spark.sql.catalyst.InternalRow;
import org.apache.spark.sql.types.DataType;
import org.apache.spark.sql.types.Decimal;
import org.apache.spark.sql.types.StructType;
import org.apache.spark.unsafe.types.UTF8String;
import org.jspecify.annotations.Nullable;

/** Finds the table partition of a Spark row. Each task has its own. */
final class PartitionFinder {
    private final StructType columns;
    private final PartitionKey partition;

    PartitionFinder(PartitionSpec spec, StructType columns) {
        this.columns = columns;
        partition = new PartitionKey(spec, spec.schema());
    }

    /** The next call changes the result, so copy one that is to be kept. */
    PartitionKey partitionOf(InternalRow row) {
        partition.partition(new IcebergRow(row, columns));
        return partition;
    }

    /** Spark's values as those that Iceberg's transforms take. */
    private record IcebergRow(InternalRow row, StructType columns) implements StructLike {
        @Override
        public int size() {
            return columns.length();
        }

        @Override
        public <T> @Nullable T get(int position, Class<T> wanted) {
            if (row.isNullAt(position)) {
                return null;
            }
            DataType type = columns.fields()[position].dataType();
            Object value = row.get(position, type);
            if (type instanceof StructType fields) {
                value = new IcebergRow((InternalRow) value, fields);
            } else if (value instanceof UTF8String text) {
                value = wanted == UUID.class ? UUID.fromString(text.toString()) : text.toString();
            } else if (value instanceof Decimal number) {
                value = number.toJavaBigDecimal();
            } else if (value instanceof byte[] bytes) {
                value = ByteBuffer.wrap(bytes.clone());
            }
            return wanted.cast(value);
        }

        @Override
        public <T> void set(int position, T value) {
            throw new UnsupportedOperationException();
        }
    }
}
