package dev.polytopic.spark.internal.sql;

import static java.util.Objects.requireNonNull;

import dev.polytopic.model.Model;
import dev.polytopic.model.TopicModel;
import dev.polytopic.spark.errors.Mode;
import dev.polytopic.spark.internal.catalyst.Demand;
import dev.polytopic.spark.internal.catalyst.Evaluator;
import dev.polytopic.spark.internal.catalyst.Operation;
import dev.polytopic.spark.internal.catalyst.Prunable;
import dev.polytopic.spark.internal.options.EntryPoint;
import dev.polytopic.spark.internal.options.JobOption.Scope;
import dev.polytopic.spark.internal.options.OptionTable;
import dev.polytopic.spark.internal.options.Options;
import dev.polytopic.spark.internal.options.ReadSettings;
import dev.polytopic.spark.internal.options.View;
import dev.polytopic.spark.internal.table.BoundModel;
import dev.polytopic.spark.internal.table.TableColumn.Part;
import dev.polytopic.spark.internal.table.TableDescription;
import dev.polytopic.spark.internal.table.TableId;
import dev.polytopic.spark.internal.table.TableRows;
import dev.polytopic.validation.ValidationException;
import dev.polytopic.validation.internal.Problems;
import java.time.ZoneId;
import java.util.Optional;
import java.util.Set;
import java.util.TreeSet;
import org.apache.spark.sql.catalyst.InternalRow;
import org.apache.spark.sql.types.DataType;
import org.apache.spark.sql.types.StructType;

/**
 * Parses a struct of Kafka's columns into a table's row, for SQL. The row lacks the record's own columns, which the query
 * has already, and is null where the table has none.
 *
 * @param model the topics
 * @param options the call's
 */
record ParseTopics(Model model, Options options) implements Operation {
    @Override
    public Evaluator bind(DataType input, ZoneId zone) {
        if (!(input instanceof StructType records)) {
            throw new ValidationException(
                    "parse_topics takes a struct of Kafka's columns, such as struct(*); found " + input.sql());
        }
        Optional<TopicModel> topic = options.find(OptionTable.TOPIC).map(name -> {
            model.validateSettings();
            return TableId.of(name, model.topics()).modelAmong(model.topics());
        });
        ReadSettings settings =
                new ReadSettings(null, topic.isPresent() ? topic.get() : model, options.within(Scope.DECODE));
        Problems problems = new Problems();
        settings.check(problems);
        options.checkNames(problems, EntryPoint.PARSE_TOPICS);
        if (settings.mode() == Mode.DROPMALFORMED) {
            problems.add("a function cannot drop rows; use PERMISSIVE, and filter on the error being null");
        }
        if (settings.view() == View.LATEST) {
            problems.add(
                    "a function sees one message at a time, and view=latest needs all of a key's; use view=changes, or format(\"polytopic\")");
        }
        BoundModel bound = new BoundModel(settings, records, zone, problems);
        TableDescription table = (topic.isPresent() ? bound.table(0) : bound.table(TableId.ALL)).without(Part.RECORD);
        Set<String> names = new TreeSet<>(String.CASE_INSENSITIVE_ORDER);
        table.columns().stream()
                .filter(column -> !names.add(column.name()))
                .forEach(column -> problems.add("the column " + column.name()
                        + " collides with another; set an alias, or give the column a new name"));
        problems.throwIfAny();
        return new Rows(table, records, false);
    }

    private record Rows(TableDescription table, StructType records, boolean isPruned) implements Prunable {
        @Override
        public DataType resultType() {
            return table.schema();
        }

        @Override
        public Evaluator keeping(Demand demand) {
            return isPruned || demand.equals(Demand.WHOLE) ? this : new Rows(table.keeping(demand), records, true);
        }

        @Override
        public Task newTask() {
            Task decoding = table.decoder().newTask();
            TableRows rows = table.newRows(records);
            return record -> {
                InternalRow row = rows.of((InternalRow) record, (InternalRow) requireNonNull(decoding.apply(record)));
                if (rows.next() != null) {
                    throw new ValidationException("a function gives one row, and this message has several changes;"
                            + " explode the value of view=messages, or use format(\"polytopic\")");
                }
                return row;
            };
        }
    }
}
