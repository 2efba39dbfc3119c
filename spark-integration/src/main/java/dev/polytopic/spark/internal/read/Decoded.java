package dev.polytopic.spark.internal.read;

import dev.polytopic.spark.errors.Counts;
import dev.polytopic.spark.internal.decode.RecordDecoder;
import dev.polytopic.spark.internal.table.TableDescription;
import java.util.Map;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Row;

/** Decoded records, with the columns of {@link RecordDecoder}, from which tables are built. */
public interface Decoded {
    /** The rows of all topics. In a stream, their counts are observed under the given table name. */
    Dataset<Row> rows(String table);

    /** A table of one topic or one entry of the model, which reads no others. */
    Dataset<Row> frameOf(TableDescription table);

    /** The messages, by topic. */
    Map<String, Counts> counts();

    /** These records, read and parsed now, and kept. */
    CachedRecords cache();

    /** The rows of bad messages. */
    Dataset<Row> badRows(String table);
}
