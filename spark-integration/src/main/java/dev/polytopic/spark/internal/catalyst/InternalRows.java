package dev.polytopic.spark.internal.catalyst;

import org.apache.spark.rdd.RDD;
import org.apache.spark.sql.Row;
import org.apache.spark.sql.SQLContext;
import org.apache.spark.sql.SparkSession;
import org.apache.spark.sql.catalyst.InternalRow;
import org.apache.spark.sql.sources.BaseRelation;
import org.apache.spark.sql.sources.TableScan;
import org.apache.spark.sql.types.StructType;

/** A frame over internal rows by public API: a relation may return them if {@code needConversion} is false. */
public final class InternalRows extends BaseRelation implements TableScan {
    private final SparkSession spark;
    private final RDD<InternalRow> rows;
    private final StructType schema;

    public InternalRows(SparkSession spark, RDD<InternalRow> rows, StructType schema) {
        this.spark = spark;
        this.rows = rows;
        this.schema = schema;
    }

    @Override
    public SQLContext sqlContext() {
        return spark.sqlContext();
    }

    @Override
    public StructType schema() {
        return schema;
    }

    @Override
    public boolean needConversion() {
        return false;
    }

    @Override
    @SuppressWarnings("unchecked")
    public RDD<Row> buildScan() {
        return (RDD<Row>) (RDD<?>) rows;
    }
}
