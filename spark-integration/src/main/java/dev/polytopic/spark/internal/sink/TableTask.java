package dev.polytopic.spark.internal.sink;

import static java.util.Objects.requireNonNull;

import com.esotericsoftware.kryo.DefaultSerializer;
import com.esotericsoftware.kryo.serializers.JavaSerializer;
import dev.polytopic.spark.internal.decode.RecordDecoder;
import dev.polytopic.spark.internal.table.TableDescription;
import dev.polytopic.spark.internal.table.TableRows;
import java.io.IOException;
import java.io.Serializable;
import java.util.ArrayList;
import java.util.Iterator;
import java.util.List;
import java.util.Map;
import org.apache.spark.api.java.function.FlatMapFunction;
import org.apache.spark.sql.catalyst.InternalRow;
import org.apache.spark.sql.connector.write.DataWriter;
import org.apache.spark.sql.connector.write.WriterCommitMessage;
import org.apache.spark.sql.types.StructType;
import org.jspecify.annotations.Nullable;

/**
 * Writes one task's decoded rows to their tables. Rows arrive topic by topic, so at most two writers are open: the
 * current topic's and that of the bad messages. Spark returns the results of one successful attempt, and only those are
 * committed.
 *
 * @param writers opens the sink's writers
 * @param tables by the topic's index in the model, or {@link #ERRORS}
 * @param decoded the rows' columns
 */
record TableTask(TableSink.Writers writers, Map<Integer, Table> tables, StructType decoded)
        implements FlatMapFunction<Iterator<InternalRow>, TableTask.Result> {
    /** The index of the table of bad messages. If there is none, bad messages stay in their topics' tables. */
    static final int ERRORS = -1;

    record Table(String name, TableDescription description) implements Serializable {}

    @DefaultSerializer(JavaSerializer.class) // Kryo, if a session chooses it, cannot take a record apart.
    record Result(String table, WriterCommitMessage message) implements Serializable {}

    @Override
    public Iterator<Result> call(Iterator<InternalRow> rows) throws IOException {
        int index = decoded.fieldIndex(RecordDecoder.INDEX);
        int status = decoded.fieldIndex(RecordDecoder.STATUS);
        boolean setsBadApart = tables.containsKey(ERRORS);
        List<Result> results = new ArrayList<>();
        try (Output good = new Output(results);
                Output bad = new Output(results)) {
            while (rows.hasNext()) {
                InternalRow row = rows.next();
                if (setsBadApart && row.getInt(status) == RecordDecoder.BAD) {
                    bad.write(ERRORS, row);
                } else if (row.getInt(index) >= 0) {
                    good.write(row.getInt(index), row);
                }
            }
            good.finish();
            bad.finish();
        }
        return results.iterator();
    }

    /** Holds one table's writer, and replaces it when the rows move on to another table. */
    private final class Output implements AutoCloseable {
        private final List<Result> results;
        private @Nullable TableRows rows;
        private @Nullable DataWriter<InternalRow> writer;
        private int topicIndex;

        Output(List<Result> results) {
            this.results = results;
        }

        void write(int topicIndexOfRow, InternalRow decodedRow) throws IOException {
            if (rows == null || topicIndexOfRow != topicIndex) {
                finish();
                topicIndex = topicIndexOfRow;
                rows = table().description().newRows(decoded);
            }
            // The view or the mode may leave a message out, and a view may find several rows in one.
            for (InternalRow row = rows.of(decodedRow, decodedRow); row != null; row = rows.next()) {
                if (writer == null) {
                    writer = writers.open(table().name());
                }
                writer.write(row);
            }
        }

        private Table table() {
            return requireNonNull(tables.get(topicIndex));
        }

        void finish() throws IOException {
            DataWriter<InternalRow> open = writer;
            if (open != null) {
                results.add(new Result(table().name(), open.commit()));
                writer = null;
                open.close();
            }
        }

        /** A writer is still open only if the task has failed. */
        @Override
        public void close() throws IOException {
            if (writer != null) {
                try (DataWriter<InternalRow> failed = writer) {
                    failed.abort();
                }
            }
        }
    }
}
