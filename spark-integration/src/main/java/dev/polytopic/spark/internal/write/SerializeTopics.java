package dev.polytopic.spark.internal.write;

import dev.polytopic.model.Model;
import dev.polytopic.spark.internal.catalyst.Evaluator;
import dev.polytopic.spark.internal.catalyst.Operation;
import dev.polytopic.spark.internal.options.EntryPoint;
import dev.polytopic.spark.internal.options.OptionTable;
import dev.polytopic.spark.internal.options.Options;
import dev.polytopic.validation.ValidationException;
import dev.polytopic.validation.internal.Problems;
import java.time.ZoneId;
import java.util.Map;
import java.util.Optional;
import org.apache.spark.sql.types.DataType;
import org.apache.spark.sql.types.StructType;

/**
 * Turns a struct of a row's columns into a Kafka record, for SQL.
 *
 * @param model the topics
 * @param options the call's
 */
public record SerializeTopics(Model model, Options options) implements Operation {
    @Override
    public Evaluator bind(DataType input, ZoneId zone) {
        if (!(input instanceof StructType row)) {
            throw new ValidationException(
                    "serialize_topics takes a struct of the row's columns, such as struct(*); found " + input.sql());
        }
        Problems problems = new Problems();
        options.checkNames(problems, EntryPoint.SERIALIZE_TOPICS);
        problems.attempt(() -> options.find(OptionTable.INCLUDE_HEADERS));
        Optional<WritePlan> plan =
                problems.attempt(() -> new WritePlan(WriteSettings.among(options, model), row, zone));
        problems.throwIfAny();
        return plan.orElseThrow().encoder(Map.of());
    }
}
