package dev.polytopic.spark.internal.source;

import com.google.auto.service.AutoService;
import dev.polytopic.spark.internal.catalyst.Catalyst;
import dev.polytopic.spark.internal.catalyst.Connector;
import dev.polytopic.spark.internal.write.AppendBuilder;
import dev.polytopic.validation.ValidationException;
import java.util.Map;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Row;
import org.apache.spark.sql.SQLContext;
import org.apache.spark.sql.SaveMode;
import org.apache.spark.sql.connector.catalog.Table;
import org.apache.spark.sql.connector.catalog.TableProvider;
import org.apache.spark.sql.connector.expressions.Transform;
import org.apache.spark.sql.sources.BaseRelation;
import org.apache.spark.sql.sources.CreatableRelationProvider;
import org.apache.spark.sql.sources.DataSourceRegister;
import org.apache.spark.sql.types.DataType;
import org.apache.spark.sql.types.StructType;
import org.apache.spark.sql.util.CaseInsensitiveStringMap;
import org.jspecify.annotations.Nullable;

/**
 * The entry point of {@code format("polytopic")}. Spark creates one for each read or write, and asks for a schema only
 * when it reads. Batches are written through the V1 interface, since only that works without {@code mode("append")}.
 *
 * <p>Spark loads every data source on the class path as soon as any is used, so no method here refers to a Kafka class.
 */
@AutoService(DataSourceRegister.class)
public final class PolytopicSource implements DataSourceRegister, TableProvider, CreatableRelationProvider {
    private @Nullable Table read;

    /** For Spark, which finds it by its service file. */
    public PolytopicSource() {}

    @Override
    public String shortName() {
        return "polytopic";
    }

    @Override
    public boolean supportsExternalMetadata() {
        return true;
    }

    @Override
    @SuppressWarnings("deprecation") // Spark 3.5 has only this way to the columns.
    public StructType inferSchema(CaseInsensitiveStringMap options) {
        Connector.require();
        read = SourceTable.forReading(Secrets.optionsOf(options));
        return read.schema();
    }

    @Override
    public Table getTable(StructType schema, Transform[] partitioning, Map<String, String> options) {
        Connector.require();
        if (partitioning.length > 0) {
            throw new ValidationException(
                    "partitionBy is for files; a model's partitionFieldName chooses a message's partition");
        }
        return read != null ? read : SourceTable.withSchema(Secrets.optionsOf(options), schema);
    }

    @Override
    public BaseRelation createRelation(
            SQLContext context,
            SaveMode mode,
            scala.collection.immutable.Map<String, String> options,
            Dataset<Row> rows) {
        Connector.require();
        if (mode == SaveMode.Overwrite) {
            throw AppendBuilder.cannotOverwrite();
        }
        if (mode == SaveMode.Ignore) {
            throw new ValidationException("a write appends; to refuse a topic that exists, set ifExists to error");
        }
        SourceTable.withSchema(Secrets.optionsOf(Catalyst.toMap(options)), rows.schema())
                .write(rows);
        return new BaseRelation() {
            @Override
            public SQLContext sqlContext() {
                return context;
            }

            @Override
            public StructType schema() {
                return rows.schema();
            }
        };
    }

    /** Accepts all, since the write's own validation checks the types. Spark 3.5 never calls this. */
    @Override
    public boolean supportsDataType(DataType type) {
        return true;
    }
}
