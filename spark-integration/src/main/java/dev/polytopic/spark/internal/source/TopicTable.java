package dev.polytopic.spark.internal.source;

import dev.polytopic.model.Model;
import dev.polytopic.model.TopicModel;
import dev.polytopic.spark.internal.catalyst.Catalyst;
import dev.polytopic.spark.internal.fetch.KafkaColumn;
import dev.polytopic.spark.internal.options.JobOption;
import dev.polytopic.spark.internal.options.OptionTable;
import dev.polytopic.spark.internal.options.Options;
import dev.polytopic.spark.internal.options.ReadSettings;
import dev.polytopic.spark.internal.options.View;
import dev.polytopic.spark.internal.table.BoundModel;
import dev.polytopic.spark.internal.table.TableDescription;
import dev.polytopic.spark.internal.table.TableId;
import dev.polytopic.spark.internal.table.TopicCopy;
import dev.polytopic.spark.internal.write.AppendBuilder;
import dev.polytopic.spark.internal.write.Destination;
import dev.polytopic.spark.internal.write.TopicWrite;
import dev.polytopic.validation.ValidationException;
import dev.polytopic.validation.internal.Problems;
import java.time.ZoneId;
import java.util.Map;
import java.util.Set;
import java.util.TreeMap;
import java.util.stream.Stream;
import org.apache.spark.sql.SparkSession;
import org.apache.spark.sql.connector.catalog.MetadataColumn;
import org.apache.spark.sql.connector.catalog.SupportsMetadataColumns;
import org.apache.spark.sql.connector.catalog.SupportsRead;
import org.apache.spark.sql.connector.catalog.SupportsWrite;
import org.apache.spark.sql.connector.catalog.Table;
import org.apache.spark.sql.connector.catalog.TableCapability;
import org.apache.spark.sql.connector.catalog.TableCatalog;
import org.apache.spark.sql.connector.read.ScanBuilder;
import org.apache.spark.sql.connector.write.LogicalWriteInfo;
import org.apache.spark.sql.connector.write.WriteBuilder;
import org.apache.spark.sql.types.DataType;
import org.apache.spark.sql.types.StructType;
import org.apache.spark.sql.util.CaseInsensitiveStringMap;
import org.jspecify.annotations.Nullable;

/** A topic as a table of the catalog, for one statement: the value's fields are its columns, and the rest is metadata. */
final class TopicTable implements Table, SupportsRead, SupportsWrite, SupportsMetadataColumns {
    private final Options options;
    private final TopicSet topics;
    private final TopicModel topic;
    private final ZoneId zone = Catalyst.timeZone(SparkSession.active());
    private final TableDescription table;
    private @Nullable Destination destination;

    TopicTable(Options options, TopicSet topics, TopicModel topic) {
        this.options = options;
        this.topics = topics;
        this.topic = topic;
        // The query may still change the options, or turn out to be a write, so read options are checked in the scan.
        ReadSettings settings = ReadSettings.among(options, topic, null);
        table = new BoundModel(settings, KafkaColumn.SCHEMA, zone, new Problems())
                .catalogTable(TableId.ofEntry(topic.name()));
    }

    @Override
    public String name() {
        return topic.name();
    }

    @Override
    @SuppressWarnings("deprecation") // Spark 3.5 asks for it.
    public StructType schema() {
        return table.schema();
    }

    @Override
    public MetadataColumn[] metadataColumns() {
        return table.metadataColumns().stream()
                .map(column -> new Metadata(column.name(), column.field().dataType()))
                .toArray(MetadataColumn[]::new);
    }

    @Override
    public Map<String, String> properties() {
        Map<String, String> properties = new TreeMap<>(Map.of(
                TableCatalog.PROP_PROVIDER,
                "polytopic",
                "value.codec",
                topic.value().codec()));
        topic.key().ifPresent(key -> properties.put("key.codec", key.codec()));
        topic.pattern().ifPresent(pattern -> properties.put("pattern", pattern));
        return properties;
    }

    @Override
    public Set<TableCapability> capabilities() {
        return Set.of(
                TableCapability.BATCH_READ,
                TableCapability.MICRO_BATCH_READ,
                TableCapability.BATCH_WRITE,
                TableCapability.STREAMING_WRITE,
                TableCapability.TRUNCATE);
    }

    /** Spark does not tell a stream which metadata columns are used, and expects them after the table's own. */
    @Override
    public ScanBuilder newScanBuilder(CaseInsensitiveStringMap ofQuery) {
        Problems problems = new Problems();
        Options all = withThoseOf(ofQuery, problems).with(OptionTable.INCLUDE_HEADERS, "true");
        TableRead read = PlainErrors.of(() -> TableRead.open(all, topics, topic, problems));
        TableDescription now = read.table();
        if (viewOfColumns(now) != viewOfColumns(table)) {
            throw new ValidationException(
                    "the view decides the columns of " + name() + ", and Spark settles those before it"
                            + " hands over a query's options; set view on the catalog, or use format(\"polytopic\")");
        }
        if (!now.formats().keyType().equals(table.formats().keyType())
                || !now.formats().valueType().equals(table.formats().valueType())) {
            throw new ValidationException(
                    "the schema of " + name() + " has changed since this query was made; make it again");
        }
        return read.newScanBuilder(read.boundModel().catalogTable(table.id()).withMetadataColumns());
    }

    @Override
    public WriteBuilder newWriteBuilder(LogicalWriteInfo write) {
        if (table.formats().envelope() != null) {
            throw new ValidationException(
                    "a view of change events cannot be written; use a catalog without the option view");
        }
        return new AppendBuilder(isStream -> destinationOf(write, isStream), counts -> {});
    }

    @Override
    public String toString() {
        return name();
    }

    /** Cached, since Spark asks again for each micro-batch. */
    private synchronized Destination destinationOf(LogicalWriteInfo write, boolean isStream) {
        if (destination == null) {
            Problems problems = new Problems();
            Options all = withThoseOf(write.options(), problems);
            problems.throwIfAny();
            TopicModel fed = TopicCopy.fedByItsTable(topic, write.schema(), table.schema());
            Model model = table.formats().valueType() instanceof StructType
                    ? fed
                    : fed.toBuilder().valueFieldsNames("value").build();
            destination = PlainErrors.of(
                    () -> TopicWrite.among(all, model, topics.kafka(all)).setUp(write.schema(), zone, isStream));
        }
        return destination;
    }

    /** Only an envelope's columns depend on the view. */
    private static View viewOfColumns(TableDescription table) {
        return table.formats().envelope() == null ? View.MESSAGES : table.view();
    }

    private Options withThoseOf(CaseInsensitiveStringMap ofQuery, Problems problems) {
        Options own = Secrets.optionsOf(ofQuery);
        TopicSet.check(own, problems);
        if (Stream.of(
                        OptionTable.MODEL.name(),
                        OptionTable.TOPIC.name(),
                        OptionTable.REGISTRY_URL.name(),
                        "key.",
                        "value.")
                .anyMatch(name -> !own.under(name).isEmpty())) {
            problems.add("the catalog settles a table's topic and formats; to name others, use format(\"polytopic\")");
        }
        Stream.of(OptionTable.ERROR_COLUMN, OptionTable.SCHEMA_ID_COLUMN)
                .filter(own::has)
                .map(JobOption::name)
                .forEach(name -> problems.add(
                        "a table's columns are settled before a query's options; set " + name + " on the catalog"));
        return options.with(own.given());
    }

    private record Metadata(String name, DataType dataType) implements MetadataColumn {}
}
