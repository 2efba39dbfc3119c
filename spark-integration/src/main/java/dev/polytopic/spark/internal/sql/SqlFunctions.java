package dev.polytopic.spark.internal.sql;

import dev.polytopic.spark.errors.Mode;
import dev.polytopic.spark.internal.catalyst.Call;
import dev.polytopic.spark.internal.catalyst.Catalyst;
import dev.polytopic.spark.internal.catalyst.Operation;
import dev.polytopic.spark.internal.decode.ParseColumn;
import dev.polytopic.spark.internal.write.SerializeColumn;
import dev.polytopic.spark.internal.write.SerializeTopics;
import java.util.List;
import java.util.function.Function;
import org.apache.spark.sql.SparkSession;
import org.apache.spark.sql.SparkSessionExtensions;
import org.apache.spark.sql.catalyst.FunctionIdentifier;
import org.apache.spark.sql.catalyst.expressions.Expression;
import org.apache.spark.sql.catalyst.expressions.ExpressionInfo;
import scala.Function1;
import scala.Tuple3;

/** Declares the SQL functions. */
public final class SqlFunctions {
    private static final String FORMAT_ARGUMENTS = "(column, codec[, schema[, options]])";
    private static final String MODEL_ARGUMENTS = "(struct, model[, options])";

    private static final List<Declaration> ALL = List.of(
            new Declaration(
                    "parse_column",
                    FORMAT_ARGUMENTS,
                    "Parses a BINARY or STRING column with a codec. A bad message fails the query.",
                    "parse_column('{\"qty\": \"12\"}', 'json', 'qty INT')",
                    call -> new ParseColumn(call.format(), Mode.FAILFAST, call.inputName())),
            new Declaration(
                    "try_parse_column",
                    FORMAT_ARGUMENTS,
                    "Parses a BINARY or STRING column with a codec. A bad message gives NULL.",
                    "try_parse_column('1;a', 'csv', 'id INT, note STRING', map('sep', ';'))",
                    call -> new ParseColumn(call.format(), Mode.PERMISSIVE, call.inputName())),
            new Declaration(
                    "serialize_column",
                    FORMAT_ARGUMENTS,
                    "Serializes a column to BINARY with a codec. A value that does not fit fails the query.",
                    "serialize_column(named_struct('qty', 12), 'json', 'qty INT')",
                    call -> new SerializeColumn(call.format(), call.inputName())),
            new Declaration(
                    "parse_topics",
                    MODEL_ARGUMENTS,
                    "Parses a struct of Kafka's columns by a model file's path or text, into a field per topic and the error.",
                    "inline(array(parse_topics(struct(*), 'topics.yaml'))) FROM records",
                    call -> new ParseTopics(call.model(), call.options(2))),
            new Declaration(
                    "serialize_topics",
                    MODEL_ARGUMENTS,
                    "Turns a struct of a row's columns into a Kafka record, by a model file's path or text.",
                    "inline(array(serialize_topics(struct(*), 'topics.yaml'))) FROM rows",
                    call -> new SerializeTopics(call.model(), call.options(2))));

    private SqlFunctions() {}

    /** Adds the functions to the sessions that are yet to be made. */
    public static void inject(SparkSessionExtensions extensions) {
        ALL.forEach(function ->
                extensions.injectFunction(new Tuple3<>(function.identifier(), function.info(), function.builder())));
    }

    /** Adds the functions to one session. */
    public static void register(SparkSession spark) {
        // Go through the extensions, which know how this Spark version qualifies a function's name.
        SparkSessionExtensions extensions = new SparkSessionExtensions();
        inject(extensions);
        extensions.registerFunctions(spark.sessionState().functionRegistry());
    }

    private record Declaration(
            String name,
            String arguments,
            String description,
            String example,
            Function<SqlArguments, Operation> operation) {
        FunctionIdentifier identifier() {
            return new FunctionIdentifier(name);
        }

        ExpressionInfo info() {
            String examples = "\n    Examples:\n      > SELECT " + example + ";\n  ";
            return new ExpressionInfo(
                    Call.class.getName(),
                    null,
                    name,
                    name + arguments + " - " + description,
                    "",
                    examples,
                    "",
                    "",
                    "",
                    "",
                    "java_udf");
        }

        /** Generic in its argument, so that no cast to either Scala version's Seq is compiled in. */
        <S> Function1<S, Expression> builder() {
            return sequence -> {
                SqlArguments call = new SqlArguments(
                        name,
                        Catalyst.toList(sequence).stream()
                                .map(Expression.class::cast)
                                .toList());
                call.expectCount(2, arguments.split(",", -1).length, name + arguments);
                return Call.of(name, call.input(), operation.apply(call));
            };
        }
    }
}
