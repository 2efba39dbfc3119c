package dev.polytopic.spark.internal.sink;

import java.io.Serializable;
import java.util.List;
import java.util.Map;
import org.apache.spark.sql.catalyst.InternalRow;
import org.apache.spark.sql.connector.write.DataWriter;
import org.apache.spark.sql.connector.write.WriterCommitMessage;
import org.apache.spark.sql.types.StructType;

/**
 * Hides from {@link TableJob} how tables are stored. The driver prepares the tables, tasks write to them, and the
 * driver commits.
 *
 * <p>A sink knows its batch's Kafka offsets and records them when it commits, so a batch that is retried adds no
 * duplicates.
 */
public interface TableSink {
    /** The table of bad messages. */
    String ERRORS = "_errors";

    /** Opens writers. Each task gets a copy of its own. */
    interface Writers extends Serializable {
        /** A writer for a prepared table. Rows stay invisible until the commit. The caller reuses each row object. */
        DataWriter<InternalRow> open(String table);
    }

    /** Prepares the tables that have messages in this batch, given their schemas by name. */
    Writers prepare(Map<String, StructType> tables);

    /**
     * Makes the rows visible, and records the batch's offsets.
     *
     * @param written each table's commit messages, from one successful attempt of each task; a list may be empty
     */
    void commit(Map<String, List<WriterCommitMessage>> written);

    /** Drops what was written. */
    void abort();
}
