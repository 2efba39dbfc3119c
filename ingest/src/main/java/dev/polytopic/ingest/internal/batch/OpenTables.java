package dev.polytopic.ingest.internal.batch;

import static java.util.Objects.requireNonNull;

import dev.polytopic.spark.internal.read.RowChunks;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Queue;
import java.util.function.Function;
import java.util.function.Predicate;
import org.apache.spark.TaskContext;
import org.apache.spark.sql.catalyst.InternalRow;
import org.apache.spark.sql.catalyst.expressions.UnsafeProjection;
import org.apache.spark.sql.catalyst.expressions.UnsafeRow;
import org.apache.spark.sql.connector.write.DataWriter;

/** The tables that a task is writing to. */
final class OpenTables {
    private static final int HELD_BYTES = 256 << 10;
    private static final long WRITERS_OF_TASK = 1_000_000;

    private final Function<String, TableOrders> orders;
    private final Queue<Output> outputs;
    private final Map<String, OpenTable> open = new HashMap<>();
    private int opened;

    OpenTables(Function<String, TableOrders> orders, Queue<Output> outputs) {
        this.orders = orders;
        this.outputs = outputs;
    }

    /** Takes a row, which is valid only during the call. */
    void write(String table, InternalRow row) {
        try {
            open.computeIfAbsent(table, this::open).write(row);
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
    }

    /** Ends the files of all other tables. An open file holds megabytes, and a task may meet a thousand tables. */
    void keepOnly(Predicate<String> isKept) {
        try {
            for (String table : List.copyOf(open.keySet())) {
                if (!isKept.test(table)) {
                    requireNonNull(open.get(table)).finish();
                    open.remove(table);
                }
            }
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
    }

    /** Drops the files that are still open, which only a task that has failed has. */
    void abort() {
        for (OpenTable table : open.values()) {
            try {
                table.abort();
            } catch (IOException | RuntimeException e) {
                System.getLogger(OpenTables.class.getName())
                        .log(System.Logger.Level.WARNING, "A failed task has left a file behind: " + e);
            }
        }
        open.clear();
    }

    private OpenTable open(String table) {
        TableOrders wanted = orders.apply(table);
        if (wanted.writers() == null) {
            return new Holding(table, UnsafeProjection.create(wanted.heldColumns()));
        }
        // A file is named after these two numbers, and a task may come back to a table.
        TaskContext task = TaskContext.get();
        return new Writing(
                table,
                wanted.writers().createWriter(task.partitionId(), task.taskAttemptId() * WRITERS_OF_TASK + opened++));
    }

    private interface OpenTable {
        void write(InternalRow row) throws IOException;

        void finish() throws IOException;

        default void abort() throws IOException {}
    }

    private final class Writing implements OpenTable {
        private final String table;
        private final DataWriter<InternalRow> writer;

        Writing(String table, DataWriter<InternalRow> writer) {
            this.table = table;
            this.writer = writer;
        }

        @Override
        public void write(InternalRow row) throws IOException {
            writer.write(row);
        }

        @Override
        public void finish() throws IOException {
            outputs.add(new Output.Written(table, writer.commit()));
            writer.close();
        }

        @Override
        public void abort() throws IOException {
            try (writer) {
                writer.abort();
            }
        }
    }

    private final class Holding implements OpenTable {
        private final String table;
        private final UnsafeProjection packer;
        private final List<InternalRow> rows = new ArrayList<>();
        private long bytes;

        Holding(String table, UnsafeProjection packer) {
            this.table = table;
            this.packer = packer;
            outputs.add(new Output.HeldIn(table, TaskContext.getPartitionId()));
        }

        @Override
        public void write(InternalRow row) {
            UnsafeRow packed = packer.apply(row).copy();
            rows.add(packed);
            bytes += packed.getSizeInBytes();
            if (bytes > HELD_BYTES) {
                finish();
            }
        }

        @Override
        public void finish() {
            new RowChunks().call(rows.iterator()).forEachRemaining(chunk -> outputs.add(new Output.Held(table, chunk)));
            rows.clear();
            bytes = 0;
        }
    }
}
