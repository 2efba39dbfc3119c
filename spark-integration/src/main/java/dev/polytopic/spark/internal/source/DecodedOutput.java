package dev.polytopic.spark.internal.source;

import dev.polytopic.spark.errors.Counts;
import dev.polytopic.spark.internal.catalyst.Demand;
import dev.polytopic.spark.internal.decode.DeadLetterSender;
import dev.polytopic.spark.internal.decode.ScanLog;
import dev.polytopic.spark.internal.decode.ScanMetrics;
import dev.polytopic.spark.internal.fetch.KafkaColumn;
import dev.polytopic.spark.internal.fetch.ScanOutput;
import dev.polytopic.spark.internal.options.ReadSettings;
import dev.polytopic.spark.internal.table.TableColumn.Part;
import dev.polytopic.spark.internal.table.TableDescription;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import org.apache.spark.sql.SparkSession;
import org.apache.spark.sql.connector.metric.CustomMetric;
import org.apache.spark.sql.types.StructType;

/**
 * Decodes a scan's records into the rows of a table, producing only the fields that the query uses.
 *
 * @param settings the read
 * @param whole the table before pruning
 * @param table the table after pruning
 * @param log what the table's scans have read
 */
record DecodedOutput(ReadSettings settings, TableDescription whole, TableDescription table, ScanLog log)
        implements ScanOutput {
    @Override
    public StructType schema() {
        return table.schema();
    }

    @Override
    public Optional<KafkaColumn> originOf(String name) {
        return table.columns().stream()
                .filter(column -> column.part() == Part.RECORD && column.name().equals(name))
                .findFirst()
                .flatMap(column -> KafkaColumn.named(column.source()));
    }

    @Override
    public ScanOutput selecting(StructType required) {
        return new DecodedOutput(settings, whole, whole.keeping(Demand.ofAll(required)), log);
    }

    @Override
    public ScanOutput forStream() {
        return new DecodedOutput(settings, whole, table, new ScanLog(SparkSession.active()));
    }

    @Override
    public RowMaker newRowMaker() {
        return new ScanRows.Maker(table, DeadLetterSender.Target.of(settings).orElse(null), log);
    }

    @Override
    public List<CustomMetric> metrics() {
        return ScanMetrics.declared();
    }

    @Override
    public Optional<Map<String, Counts>> counts() {
        return Optional.of(log.counts());
    }

    @Override
    public Map<String, String> takeProgress() {
        return log.takeProgress();
    }
}
