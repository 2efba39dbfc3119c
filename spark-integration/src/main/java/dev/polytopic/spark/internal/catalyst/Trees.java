package dev.polytopic.spark.internal.catalyst;

import java.lang.reflect.Method;
import java.util.List;
import java.util.Optional;
import java.util.function.UnaryOperator;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.apache.spark.sql.catalyst.expressions.Attribute;
import org.apache.spark.sql.catalyst.expressions.CreateArray;
import org.apache.spark.sql.catalyst.expressions.Expression;
import org.apache.spark.sql.catalyst.expressions.Inline;
import org.apache.spark.sql.catalyst.plans.QueryPlan;
import org.apache.spark.sql.catalyst.plans.logical.Generate;
import org.apache.spark.sql.catalyst.plans.logical.LeafNode;
import org.apache.spark.sql.catalyst.plans.logical.LogicalPlan;
import org.apache.spark.sql.catalyst.trees.TreeNode;
import scala.Product;

/** Reads and copies plan and expression trees in ways that work on every supported Spark. */
final class Trees {
    private static final Method CHILDREN = getter(TreeNode.class, "children");
    private static final Method EXPRESSIONS = getter(QueryPlan.class, "expressions");
    private static final Method OUTPUT = getter(QueryPlan.class, "output");
    private static final Method GENERATED = getter(Generate.class, "generatorOutput");

    private Trees() {}

    static List<Expression> children(Expression expression) {
        return list(expression, CHILDREN, Expression.class);
    }

    static List<LogicalPlan> children(LogicalPlan node) {
        return list(node, CHILDREN, LogicalPlan.class);
    }

    static List<Expression> expressions(LogicalPlan node) {
        return list(node, EXPRESSIONS, Expression.class);
    }

    static List<Attribute> output(LogicalPlan node) {
        return list(node, OUTPUT, Attribute.class);
    }

    static List<Attribute> generated(Generate node) {
        return list(node, GENERATED, Attribute.class);
    }

    /** Our streaming source, if this node reads one. The node's class depends on the Spark version. */
    static Optional<Prunable.Source> sourceOf(LogicalPlan node) {
        return node instanceof LeafNode
                ? arguments(node)
                        .filter(Prunable.Source.class::isInstance)
                        .map(Prunable.Source.class::cast)
                        .findFirst()
                : Optional.empty();
    }

    /** The packer whose result this node expands into columns. */
    static Optional<Evaluator> packerOf(Generate node) {
        return node.generator() instanceof Inline inline
                        && inline.child() instanceof CreateArray array
                        && children(array).size() == 1
                        && children(array).get(0) instanceof Call call
                        && call.evaluator() instanceof Prunable.Packer packer
                ? Optional.of(packer)
                : Optional.empty();
    }

    /** A copy of a node, with one list of columns replaced and its other arguments mapped by a function. */
    static LogicalPlan withColumns(
            LogicalPlan node, String list, List<Attribute> columns, UnaryOperator<Object> others) {
        Object old = Catalyst.get(node, list);
        return node.makeCopy(arguments(node)
                .map(argument -> argument == old ? Catalyst.toSeq(columns) : others.apply(argument))
                .toArray());
    }

    static Stream<Object> arguments(Product node) {
        return IntStream.range(0, node.productArity()).mapToObj(node::productElement);
    }

    private static <T> List<T> list(Object owner, Method property, Class<T> type) {
        return Catalyst.toList(Catalyst.reflect(() -> property.invoke(owner))).stream()
                .map(type::cast)
                .toList();
    }

    private static Method getter(Class<?> type, String property) {
        return (Method) Catalyst.reflect(() -> type.getMethod(property));
    }
}
