package dev.polytopic.spark.internal.source;

import dev.polytopic.connection.KafkaAccessException;
import dev.polytopic.connection.KafkaConnection;
import dev.polytopic.model.Model;
import dev.polytopic.model.TopicModel;
import dev.polytopic.spark.internal.catalyst.Catalyst;
import dev.polytopic.spark.internal.decode.ScanLog;
import dev.polytopic.spark.internal.fetch.Fetch;
import dev.polytopic.spark.internal.fetch.KafkaColumn;
import dev.polytopic.spark.internal.fetch.RecordScanBuilder;
import dev.polytopic.spark.internal.options.JobOption;
import dev.polytopic.spark.internal.options.Options;
import dev.polytopic.spark.internal.options.ReadSettings;
import dev.polytopic.spark.internal.options.View;
import dev.polytopic.spark.internal.table.BoundModel;
import dev.polytopic.spark.internal.table.TableDescription;
import dev.polytopic.spark.internal.table.TableId;
import dev.polytopic.validation.ValidationException;
import dev.polytopic.validation.internal.Problems;
import java.time.ZoneId;
import java.util.Optional;
import org.apache.spark.sql.SparkSession;
import org.apache.spark.sql.connector.read.ScanBuilder;
import org.jspecify.annotations.Nullable;

/**
 * A validated read, with its offsets pinned.
 *
 * @param boundModel how its records are decoded
 * @param fetch which they are
 * @param log what its scans have read
 */
record TableRead(BoundModel boundModel, Fetch fetch, ScanLog log) {
    /**
     * Validates the read, and looks at the cluster.
     *
     * @throws ValidationException with these problems and all others
     */
    static TableRead open(Options options, TopicSet topics, Model model, Problems problems) {
        SparkSession spark = SparkSession.active();
        Optional<KafkaConnection> kafka = problems.attempt(() -> topics.kafka(options));
        ReadSettings settings = settingsOf(options, model, kafka.orElse(null), problems);
        options.checkValues(problems, JobOption.Scope.CONNECTOR);
        Optional<BoundModel> boundModel =
                problems.attempt(() -> BoundModel.of(settings, KafkaColumn.SCHEMA, Catalyst.timeZone(spark)));
        try {
            Optional<Fetch> fetch = kafka.flatMap(named -> problems.attempt(() -> Fetch.open(settings)));
            problems.throwIfAny();
            TableRead read = new TableRead(
                    boundModel.orElseThrow(),
                    model instanceof TopicModel ? fetch.orElseThrow().only(0) : fetch.orElseThrow(),
                    new ScanLog(spark));
            // Build the table now, so that a view's problems, which may need the registry, are thrown here too.
            read.table();
            return read;
        } catch (KafkaAccessException unusable) {
            if (!problems.isEmpty()) {
                problems.add(String.valueOf(unusable.getMessage()));
                problems.throwIfAny();
            }
            throw unusable;
        }
    }

    static ReadSettings settingsOf(Options options, Model model, @Nullable KafkaConnection kafka, Problems problems) {
        // A single topic's alias is never a column name, so replace it to avoid a false name collision.
        ReadSettings settings = ReadSettings.among(
                options,
                model instanceof TopicModel topic
                        ? topic.toBuilder().alias("value").build()
                        : model,
                kafka);
        if (settings.hasView() && !(model instanceof TopicModel)) {
            problems.add("a view is of one topic; name it with the option topic");
        }
        return settings;
    }

    /** This read in the time zone of the session at hand. */
    TableRead inActiveSession() {
        ZoneId zone = Catalyst.timeZone(SparkSession.active());
        return zone.equals(boundModel.zone()) ? this : new TableRead(boundModel.bindAgain(zone), fetch, log);
    }

    /** The table of the read's one topic, or of all. */
    TableDescription table() {
        return boundModel.settings().model() instanceof TopicModel
                ? boundModel.table(0)
                : boundModel.table(TableId.ALL);
    }

    ScanBuilder newScanBuilder(TableDescription table) {
        return table.view() == View.LATEST
                ? new LatestScan(this, table)
                : new RecordScanBuilder(fetch, new DecodedOutput(boundModel.settings(), table, table, log));
    }
}
