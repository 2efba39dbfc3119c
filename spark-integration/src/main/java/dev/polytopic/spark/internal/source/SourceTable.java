package dev.polytopic.spark.internal.source;

import dev.polytopic.connection.KafkaConnection;
import dev.polytopic.model.Model;
import dev.polytopic.spark.internal.catalyst.Catalyst;
import dev.polytopic.spark.internal.fetch.RecordTable;
import dev.polytopic.spark.internal.options.OptionTable;
import dev.polytopic.spark.internal.options.Options;
import dev.polytopic.spark.internal.options.View;
import dev.polytopic.spark.internal.table.TableDescription;
import dev.polytopic.spark.internal.write.AppendBuilder;
import dev.polytopic.spark.internal.write.Destination;
import dev.polytopic.spark.internal.write.TopicWrite;
import dev.polytopic.spark.internal.write.WritePlan;
import dev.polytopic.spark.internal.write.WriteSettings;
import dev.polytopic.validation.ValidationException;
import dev.polytopic.validation.internal.Problems;
import java.time.ZoneId;
import java.time.ZoneOffset;
import java.util.Optional;
import java.util.Set;
import java.util.function.Function;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Row;
import org.apache.spark.sql.SparkSession;
import org.apache.spark.sql.connector.catalog.SupportsRead;
import org.apache.spark.sql.connector.catalog.SupportsWrite;
import org.apache.spark.sql.connector.catalog.Table;
import org.apache.spark.sql.connector.catalog.TableCapability;
import org.apache.spark.sql.connector.read.ScanBuilder;
import org.apache.spark.sql.connector.write.LogicalWriteInfo;
import org.apache.spark.sql.connector.write.WriteBuilder;
import org.apache.spark.sql.types.StructType;
import org.apache.spark.sql.util.CaseInsensitiveStringMap;
import org.jspecify.annotations.Nullable;

/** The data source's table. Spark tells only later whether it is read or written, so each is validated on use. */
final class SourceTable implements Table, SupportsRead, SupportsWrite {
    private final Options options;
    private StructType schema;
    private @Nullable TableRead read;

    private @Nullable Destination destination;
    private @Nullable ZoneId zone;

    private SourceTable(Options options, StructType schema) {
        this.options = options;
        this.schema = schema;
    }

    static Table forReading(Options options) {
        if (options.get(OptionTable.VIEW) == View.RAW) {
            Problems problems = new Problems();
            TopicSet.check(options, problems);
            problems.throwIfAny();
            return new RecordTable(PlainErrors.of(() -> new TopicSet(options).rawFetch()));
        }
        SourceTable table = new SourceTable(options, new StructType());
        table.read = table.openRead();
        table.schema = table.read.table().schema();
        return table;
    }

    /** For the rows of a write, or for a read whose columns Spark has stored. */
    static SourceTable withSchema(Options options, StructType schema) {
        SourceTable table = new SourceTable(options, schema);
        // With a checkpoint this is probably a stream, which should fail at its start, not at its first rows. It only
        // checks, since a batch may use the same options.
        options.find(OptionTable.CHECKPOINT)
                .ifPresent(checkpoint -> PlainErrors.of(
                        () -> table.openWrite().check(schema, Catalyst.timeZone(SparkSession.active()))));
        return table;
    }

    void write(Dataset<Row> rows) {
        PlainErrors.of(() -> openWrite().batch(rows));
    }

    @Override
    public String name() {
        return options.find(OptionTable.TOPIC).orElse("polytopic");
    }

    @Override
    @SuppressWarnings("deprecation") // Spark 3.5 asks for it.
    public StructType schema() {
        return schema;
    }

    @Override
    public Set<TableCapability> capabilities() {
        return Set.of(
                TableCapability.BATCH_READ,
                TableCapability.MICRO_BATCH_READ,
                TableCapability.STREAMING_WRITE,
                TableCapability.TRUNCATE);
    }

    @Override
    public ScanBuilder newScanBuilder(CaseInsensitiveStringMap same) {
        // Spark 3.5 sets the active session only now, not during load(), so the time zone may have changed.
        TableRead opened = read != null ? read.inActiveSession() : openRead();
        TableDescription table = opened.table();
        String own = table.schema().catalogString();
        if (!own.equals(schema.catalogString())) {
            throw new ValidationException("the formats decide the columns, which are " + own
                    + "; leave out schema(...), or create the table again");
        }
        return opened.newScanBuilder(table);
    }

    @Override
    public WriteBuilder newWriteBuilder(LogicalWriteInfo write) {
        return new AppendBuilder(this::destination, counts -> {});
    }

    @Override
    public String toString() {
        return name();
    }

    private TableRead openRead() {
        return PlainErrors.of(() -> {
            Problems problems = new Problems();
            Described described =
                    describe(problems, topics -> topics.isByPattern() ? topics.ofSubjects() : topics.chosen());
            return TableRead.open(described.topics().ofRead(), described.topics(), described.model(), problems);
        });
    }

    /** Cached, since Spark asks again for each micro-batch. */
    private synchronized Destination destination(boolean isStream) {
        ZoneId active = Catalyst.timeZone(SparkSession.active());
        if (destination == null || !active.equals(zone)) {
            zone = active;
            destination = PlainErrors.of(() -> openWrite().setUp(schema, active, isStream));
        }
        return destination;
    }

    private TopicWrite openWrite() {
        Problems problems = new Problems();
        Described described = describe(problems, TopicSet::chosen);
        Optional<KafkaConnection> kafka =
                problems.attempt(() -> described.topics().kafka(options));
        if (!problems.isEmpty()) {
            // We are about to throw, so add the problems of the rows' schema to the same report.
            problems.attempt(
                    () -> new WritePlan(WriteSettings.among(options, described.model()), schema, ZoneOffset.UTC));
            problems.throwIfAny();
        }
        return TopicWrite.among(options, described.model(), kafka.orElseThrow());
    }

    private record Described(TopicSet topics, Model model) {}

    /** Adds the options' problems to the report. Throws only if they make it impossible to tell the topics. */
    private Described describe(Problems problems, Function<TopicSet, Model> choice) {
        TopicSet.check(options, problems);
        Optional<Described> described = problems.attempt(() -> new TopicSet(options))
                .flatMap(topics -> problems.attempt(() -> new Described(topics, choice.apply(topics))));
        if (described.isEmpty()) {
            problems.throwIfAny();
        }
        return described.orElseThrow();
    }
}
