package dev.polytopic.spark.internal.catalyst;

import static org.apache.spark.sql.functions.col;

import java.io.Serializable;
import java.lang.reflect.InvocationTargetException;
import java.lang.reflect.Method;
import java.time.ZoneId;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import org.apache.spark.rdd.PartitionPruningRDD;
import org.apache.spark.rdd.RDD;
import org.apache.spark.sql.Column;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Row;
import org.apache.spark.sql.SparkSession;
import org.apache.spark.sql.catalyst.InternalRow;
import org.apache.spark.sql.catalyst.analysis.Star;
import org.apache.spark.sql.catalyst.analysis.UnresolvedAttribute;
import org.apache.spark.sql.catalyst.expressions.Expression;
import org.apache.spark.sql.catalyst.expressions.NamedExpression;
import org.apache.spark.sql.catalyst.expressions.codegen.Block;
import org.apache.spark.sql.catalyst.expressions.codegen.CodeBlock;
import org.apache.spark.sql.streaming.DataStreamWriter;
import org.apache.spark.sql.types.StructType;
import org.jspecify.annotations.Nullable;
import scala.Function1;

/** The calls whose signatures differ between Spark 3.5 and 4, or between Scala 2.12 and 2.13. All go by reflection. */
public final class Catalyst {
    private static final @Nullable Class<?> EXPRESSION_UTILS = find("org.apache.spark.sql.classic.ExpressionUtils");
    private static final @Nullable Class<?> CONVERTER =
            find("org.apache.spark.sql.classic.ColumnNodeToExpressionConverter$");

    private Catalyst() {}

    /** The expression behind a column. */
    public static Expression expression(Column column) {
        return (Expression) reflect(() -> EXPRESSION_UTILS == null
                ? Column.class.getMethod("expr").invoke(column)
                : EXPRESSION_UTILS.getMethod("expression", Column.class).invoke(null, column));
    }

    /** A column for an expression. */
    public static Column column(Expression expression) {
        return (Column) reflect(() -> EXPRESSION_UTILS == null
                ? Column.class.getConstructor(Expression.class).newInstance(expression)
                : EXPRESSION_UTILS.getMethod("column", Expression.class).invoke(null, expression));
    }

    /** The name that selecting a column would give it, if it is a reference or an alias. */
    public static Optional<String> nameOf(Column column) {
        Object expression = CONVERTER == null
                ? expression(column)
                : reflect(() -> {
                    Method node = Column.class.getMethod("node");
                    return CONVERTER
                            .getMethod("apply", node.getReturnType())
                            .invoke(CONVERTER.getField("MODULE$").get(null), node.invoke(column));
                });
        if (expression instanceof UnresolvedAttribute attribute) {
            List<Object> parts = toList(reflect(
                    () -> UnresolvedAttribute.class.getMethod("nameParts").invoke(attribute)));
            return Optional.of((String) parts.get(parts.size() - 1));
        }
        return expression instanceof NamedExpression named && !(named instanceof Star)
                ? Optional.of(named.name())
                : Optional.empty();
    }

    /** A top-level column, whatever its name holds. */
    public static Column columnNamed(String name) {
        return col("`" + name.replace("`", "``") + "`");
    }

    /** A session's time zone. */
    public static ZoneId timeZone(SparkSession spark) {
        return ZoneId.of(spark.conf().get("spark.sql.session.timeZone"), ZoneId.SHORT_IDS);
    }

    /** Adds options to a stream's writer. Spark 4 changed what its own methods for that return. */
    public static DataStreamWriter<Row> withOptions(DataStreamWriter<Row> stream, Map<String, String> options) {
        reflect(() -> DataStreamWriter.class.getMethod("options", Map.class).invoke(stream, options));
        return stream;
    }

    /** A block of generated Java code, which must hold no backslash. */
    static Block block(String code) {
        return (Block)
                reflect(() -> CodeBlock.class.getConstructors()[0].newInstance(toSeq(List.of(code)), toSeq(List.of())));
    }

    @SuppressWarnings("deprecation") // Its successor is missing from Scala 2.12.
    static <T> scala.collection.immutable.Seq<T> toSeq(List<T> elements) {
        return scala.collection.JavaConverters.asScalaBuffer(elements).toList();
    }

    /** The elements of any Scala collection. */
    public static List<Object> toList(Object scalaCollection) {
        List<Object> elements = new ArrayList<>();
        scala.collection.Iterator<?> iterator = ((scala.collection.Iterable<?>) scalaCollection).iterator();
        while (iterator.hasNext()) {
            elements.add(iterator.next());
        }
        return elements;
    }

    /** A frame's rows as Spark holds them. A row is good until the next is taken. */
    public static RDD<InternalRow> rows(Dataset<Row> frame) {
        return frame.queryExecution().toRdd();
    }

    /** A frame over some partitions of such rows. */
    @SuppressWarnings("unchecked")
    public static Dataset<Row> frame(
            SparkSession spark, RDD<InternalRow> rows, Set<Integer> partitions, StructType schema) {
        RDD<InternalRow> pruned =
                PartitionPruningRDD.create(rows, (Function1<Object, Object> & Serializable) partitions::contains);
        return (Dataset<Row>) reflect(() -> spark.getClass()
                .getMethod("internalCreateDataFrame", RDD.class, StructType.class, boolean.class)
                .invoke(spark, pruned, schema, false));
    }

    private static @Nullable Class<?> find(String name) {
        try {
            return Class.forName(name, false, Column.class.getClassLoader());
        } catch (ClassNotFoundException onSpark3) {
            return null;
        }
    }

    private static Object reflect(Reflection call) {
        try {
            return call.run();
        } catch (InvocationTargetException e) {
            throw e.getCause() instanceof RuntimeException cause ? cause : new IllegalStateException(e.getCause());
        } catch (ReflectiveOperationException e) {
            throw new IllegalStateException(
                    "this Spark is not supported: Polytopic runs on Spark 3.5 to 4.3; over Spark Connect, use its SQL functions",
                    e);
        }
    }

    private interface Reflection {
        Object run() throws ReflectiveOperationException;
    }
}
