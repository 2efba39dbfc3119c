package dev.polytopic.spark.internal.source;

import com.google.auto.service.AutoService;
import dev.polytopic.model.Model;
import dev.polytopic.model.MultiTopicModel;
import dev.polytopic.model.TopicModel;
import dev.polytopic.model.internal.TestJson;
import dev.polytopic.model.internal.TestLog;
import dev.polytopic.spark.internal.catalyst.Catalyst;
import dev.polytopic.spark.internal.catalyst.InternalRows;
import dev.polytopic.spark.internal.options.JobOption.Scope;
import dev.polytopic.spark.internal.options.OptionTable;
import dev.polytopic.spark.internal.options.Options;
import dev.polytopic.spark.internal.options.ReadSettings;
import dev.polytopic.spark.internal.read.LazyRecords;
import dev.polytopic.spark.internal.read.TestFrame;
import dev.polytopic.spark.internal.table.BoundModel;
import dev.polytopic.spark.internal.table.TableId;
import dev.polytopic.validation.ValidationException;
import dev.polytopic.validation.internal.Problems;
import java.util.Map;
import java.util.Optional;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Row;
import org.apache.spark.sql.SQLContext;
import org.apache.spark.sql.SparkSession;
import org.apache.spark.sql.sources.BaseRelation;
import org.apache.spark.sql.sources.DataSourceRegister;
import org.apache.spark.sql.sources.RelationProvider;

/**
 * The JVM side of Python's {@code polytopic.testing}. It is a data source because Spark Connect cannot call Java. With
 * the option {@code _records} it returns those records. With {@code _view} it decodes a temporary view of records just
 * as the real data source decodes Kafka.
 */
@AutoService(DataSourceRegister.class)
public final class TestingSource implements DataSourceRegister, RelationProvider {
    private static final String REGISTRY = "polytopic";

    /** For Spark, which finds it by its service file. */
    public TestingSource() {}

    @Override
    public String shortName() {
        return "polytopic-testing";
    }

    @Override
    public BaseRelation createRelation(SQLContext context, scala.collection.immutable.Map<String, String> given) {
        SparkSession spark = context.sparkSession();
        Options options = Secrets.optionsOf(Catalyst.toMap(given));
        Problems problems = new Problems();
        TopicSet.check(options, problems);
        problems.throwIfAny();
        MultiTopicModel model = TestLog.offline(
                new TopicSet(options)
                        .model()
                        .orElseThrow(() -> new ValidationException("a test needs a model, since it asks no registry")),
                REGISTRY);
        Map<String, String> own = options.under("_");
        Dataset<Row> rows = own.containsKey("view")
                ? table(spark.table(own.get("view")), new TopicSet(options, Optional.of(model)).chosen(), options)
                : TestFrame.of(spark, model, TestJson.records(own.getOrDefault("records", "[]")));
        return new InternalRows(spark, Catalyst.rows(rows), rows.schema());
    }

    /** Ignores the options about brokers, so that a test can pass its job's options unchanged. */
    private static Dataset<Row> table(Dataset<Row> records, Model model, Options options) {
        if (records.isStreaming()) {
            throw new ValidationException("a test's records must be a batch; parse a stream with parse_topics");
        }
        Options decoding = options.within(Scope.DECODE)
                .with(OptionTable.INCLUDE_HEADERS, String.valueOf(options.get(OptionTable.INCLUDE_HEADERS)));
        Problems problems = new Problems();
        ReadSettings settings = TableRead.settingsOf(decoding, model, null, problems);
        problems.throwIfAny();
        BoundModel bound = BoundModel.of(settings, records.schema(), Catalyst.timeZone(records.sparkSession()));
        LazyRecords decoded = new LazyRecords(bound, records);
        return model instanceof TopicModel
                ? decoded.frameOf(bound.table(0))
                : bound.table(TableId.ALL).frameOf(decoded.rows(model.name()));
    }
}
