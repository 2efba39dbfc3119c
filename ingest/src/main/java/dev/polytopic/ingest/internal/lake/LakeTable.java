package dev.polytopic.ingest.internal.lake;

import dev.polytopic.ingest.internal.offsets.TableOffsets;
import dev.polytopic.ingest.internal.schema.Evolution;
import java.util.List;
import java.util.Optional;
import java.util.function.UnaryOperator;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Row;
import org.apache.spark.sql.connector.write.DataWriterFactory;
import org.apache.spark.sql.connector.write.WriterCommitMessage;
import org.apache.spark.sql.types.StructType;

/**
 * A table as ingest last saw it. One thread uses it at a time.
 *
 * <p>A write stores its offsets in the same commit as its rows, and only if the table still has the revision before theirs.
 * Otherwise it changes nothing and throws {@link CommitConflict}. So does a commit whose outcome is unknown.
 */
public interface LakeTable {
    TableAddress address();

    /** An id that a new table of the same name does not have. */
    String id();

    StructType schema();

    TableOffsets offsets();

    /** Looks at the table again. */
    void refresh();

    /** Adds columns and widens types. */
    void evolve(Evolution evolution);

    /** The rows, as of the last look or later. */
    Dataset<Row> read();

    /** An append whose files the tasks of any job can write, if the format has one. */
    Optional<TaskAppend> newTaskAppend();

    /** Appends rows that have the table's columns.  */
    void append(Dataset<Row> rows, TableOffsets next);

    /** Runs the MERGE statement that is made of the table's name. It must find something to change. */
    void merge(UnaryOperator<String> statement, TableOffsets next);

    /** Updates, deletes or inserts at least one row. The changes were worked out from the last {@link #read}. */
    void upsert(RowChanges changes, TableOffsets next);

    /** Rewrites the files that are smaller than some bytes into fewer, and forgets old versions of the table. */
    void maintain(long smallerThan);

    /** An append that is under way. */
    interface TaskAppend {
        /** Opens a task's writers. It may travel to executors. */
        DataWriterFactory writers();

        /** Commits what the writers of one attempt of each task returned, which may be nothing. */
        void commit(List<WriterCommitMessage> written, TableOffsets next);
    }
}
