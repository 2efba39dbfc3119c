package dev.polytopic.spark.internal.read;

import dev.polytopic.spark.errors.Counts;
import java.util.Map;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Row;

/** Records on their way to tables, with the columns of {@link RecordDecoder}. */
public interface Decoded {
    /** The rows of all topics, for the table of that name. */
    Dataset<Row> rows(String table);

    /** The rows of the topic at a place in the model. */
    Dataset<Row> rowsOf(int topic);

    /** The messages, by topic. */
    Map<String, Counts> counts();

    /** These records, read and parsed now, and kept. */
    CachedRecords cache();

    /** The rows of bad messages. */
    Dataset<Row> badRows(String table);
}
