package dev.polytopic.spark.internal.source;

import dev.polytopic.spark.internal.catalyst.Catalyst;
import dev.polytopic.spark.internal.catalyst.Demand;
import dev.polytopic.spark.internal.read.KafkaSource;
import dev.polytopic.spark.internal.table.LatestMessages;
import dev.polytopic.spark.internal.table.TableDescription;
import org.apache.spark.rdd.RDD;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Row;
import org.apache.spark.sql.SQLContext;
import org.apache.spark.sql.connector.read.Scan;
import org.apache.spark.sql.connector.read.SupportsPushDownRequiredColumns;
import org.apache.spark.sql.connector.read.V1Scan;
import org.apache.spark.sql.connector.read.streaming.MicroBatchStream;
import org.apache.spark.sql.sources.BaseRelation;
import org.apache.spark.sql.sources.TableScan;
import org.apache.spark.sql.types.StructType;

/**
 * The scan for {@code view=latest}. It needs a shuffle, which only a V1 scan can contain, so it runs the Java reader's
 * frame. It accepts no filter or limit, since either could change which message is a key's last.
 */
final class LatestScan implements SupportsPushDownRequiredColumns, V1Scan {
    private final TableRead read;
    private TableDescription table;

    LatestScan(TableRead read, TableDescription table) {
        this.read = read;
        this.table = table;
    }

    @Override
    public void pruneColumns(StructType required) {
        table = table.withColumnsOf(Demand.ofAll(required));
    }

    @Override
    public Scan build() {
        return this;
    }

    @Override
    public StructType readSchema() {
        return table.schema();
    }

    @Override
    public String description() {
        return "Polytopic view=latest";
    }

    @Override
    public MicroBatchStream toMicroBatchStream(String checkpoint) {
        throw LatestMessages.notForStreams();
    }

    @Override
    @SuppressWarnings({"unchecked", "TypeParameterUnusedInFormals"}) // Spark declares it so.
    public <T extends BaseRelation & TableScan> T toV1TableScan(SQLContext context) {
        return (T) new Relation(context);
    }

    private final class Relation extends BaseRelation implements TableScan {
        private final SQLContext context;

        Relation(SQLContext context) {
            this.context = context;
        }

        @Override
        public SQLContext sqlContext() {
            return context;
        }

        @Override
        public StructType schema() {
            return readSchema();
        }

        @Override
        public boolean needConversion() {
            return false;
        }

        @Override
        @SuppressWarnings("unchecked") // Without a conversion, Spark expects its internal rows.
        public RDD<Row> buildScan() {
            Dataset<Row> rows = new KafkaSource(context.sparkSession(), read.boundModel())
                    .batch(read.fetch())
                    .frameOf(table);
            return (RDD<Row>) (RDD<?>) Catalyst.rows(rows);
        }

        @Override
        public String toString() {
            return description();
        }
    }
}
