package dev.polytopic.spark.internal.catalyst;

import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import org.apache.spark.sql.catalyst.expressions.Alias;
import org.apache.spark.sql.catalyst.expressions.Attribute;
import org.apache.spark.sql.catalyst.expressions.CaseWhen;
import org.apache.spark.sql.catalyst.expressions.CreateArray;
import org.apache.spark.sql.catalyst.expressions.CreateNamedStruct;
import org.apache.spark.sql.catalyst.expressions.ElementAt;
import org.apache.spark.sql.catalyst.expressions.ExplodeBase;
import org.apache.spark.sql.catalyst.expressions.ExprId;
import org.apache.spark.sql.catalyst.expressions.Expression;
import org.apache.spark.sql.catalyst.expressions.GetArrayItem;
import org.apache.spark.sql.catalyst.expressions.GetArrayStructFields;
import org.apache.spark.sql.catalyst.expressions.GetMapValue;
import org.apache.spark.sql.catalyst.expressions.GetStructField;
import org.apache.spark.sql.catalyst.expressions.Inline;
import org.apache.spark.sql.catalyst.expressions.IsNotNull;
import org.apache.spark.sql.catalyst.expressions.IsNull;
import org.apache.spark.sql.catalyst.expressions.MapKeys;
import org.apache.spark.sql.catalyst.expressions.MapValues;
import org.apache.spark.sql.catalyst.expressions.NamedExpression;
import org.apache.spark.sql.catalyst.expressions.PlanExpression;
import org.apache.spark.sql.catalyst.expressions.Size;
import org.apache.spark.sql.catalyst.plans.logical.CollectMetrics;
import org.apache.spark.sql.catalyst.plans.logical.EventTimeWatermark;
import org.apache.spark.sql.catalyst.plans.logical.Filter;
import org.apache.spark.sql.catalyst.plans.logical.Generate;
import org.apache.spark.sql.catalyst.plans.logical.GlobalLimit;
import org.apache.spark.sql.catalyst.plans.logical.LocalLimit;
import org.apache.spark.sql.catalyst.plans.logical.LogicalPlan;
import org.apache.spark.sql.catalyst.plans.logical.Project;
import org.apache.spark.sql.catalyst.plans.logical.Sort;
import org.apache.spark.sql.types.ArrayType;
import org.apache.spark.sql.types.BinaryType;
import org.apache.spark.sql.types.StructType;
import scala.runtime.BoxedUnit;

/**
 * Works out, from a plan's root down, which fields it uses of each parsed value and each streaming source.
 *
 * <p>An operator or expression that is not listed here counts as using all of its input. So nothing is pruned beneath a
 * join, a union, an aggregate or a sink, and the schema of checkpointed state never changes. Little is lost, since
 * Spark has already pushed the field accesses that it could beneath those.
 */
final class Demands {
    /** Operators that pass rows through, and use only the columns in their own expressions. */
    private static final Set<Class<?>> PASSING_ROWS = Set.of(
            Filter.class,
            Sort.class,
            LocalLimit.class,
            GlobalLimit.class,
            EventTimeWatermark.class,
            CollectMetrics.class);

    /** Expressions that return elements of their first argument. */
    private static final Set<Class<?>> PASSING_VALUES =
            Set.of(GetArrayItem.class, GetMapValue.class, ElementAt.class, MapValues.class);

    /** Expressions that use no field of their argument. */
    private static final Set<Class<?>> TESTING = Set.of(IsNull.class, IsNotNull.class, Size.class, MapKeys.class);

    private final Map<List<Object>, Use> ofCalls = new HashMap<>();
    private final Map<Prunable.Source, Demand> ofSources = new HashMap<>();

    /**
     * How a plan uses one function. Calls are merged whatever their input, since Spark rewrites the input expression
     * when it pushes a filter down.
     *
     * @param demand the union of the demands on all its calls
     * @param isRepeated whether there are several calls
     */
    record Use(Demand demand, boolean isRepeated) {}

    Demands(LogicalPlan plan) {
        visit(plan, whole(plan));
    }

    Use of(Call call) {
        return ofCalls.getOrDefault(call.function(), new Use(Demand.WHOLE, false));
    }

    /** Two scans of one source get the same demand, since Spark may reuse one for the other. */
    Demand of(Prunable.Source source) {
        return ofSources.getOrDefault(source, Demand.WHOLE);
    }

    private void visit(LogicalPlan node, Map<ExprId, Demand> above) {
        Trees.sourceOf(node)
                .ifPresent(source -> ofSources.merge(source, onRow(Trees.output(node), above), Demand::and));
        Map<ExprId, Demand> below = new HashMap<>();
        if (node instanceof Project) {
            for (Expression column : Trees.expressions(node)) {
                visit(column, above.getOrDefault(((NamedExpression) column).exprId(), Demand.NONE), below);
            }
        } else if (node instanceof Generate generate) {
            // Generate refers to its input columns by position, so each must stay, even if unused.
            Trees.output(generate.child())
                    .forEach(column -> below.put(column.exprId(), above.getOrDefault(column.exprId(), Demand.NONE)));
            visitGenerator(generate, above, below);
        } else {
            if (PASSING_ROWS.contains(node.getClass())) {
                below.putAll(above);
            } else {
                Trees.children(node).forEach(child -> below.putAll(whole(child)));
            }
            Trees.expressions(node).forEach(expression -> visit(expression, Demand.WHOLE, below));
        }
        Trees.children(node).forEach(child -> visit(child, below));
    }

    private void visitGenerator(Generate node, Map<ExprId, Demand> above, Map<ExprId, Demand> below) {
        List<Attribute> columns = Trees.generated(node);
        if (node.generator() instanceof Inline inline && !columns.isEmpty()) {
            String[] fields = inline.elementSchema().fieldNames();
            boolean isPacked = Trees.packerOf(node).isPresent();
            Demand element = Demand.PRESENCE;
            for (int ordinal = 0; ordinal < fields.length; ordinal++) {
                Attribute column = columns.get(ordinal);
                Demand demand = above.get(column.exprId());
                if (demand != null) {
                    element = element.and((isPacked ? demand : unpacked(column, demand)).within(fields[ordinal]));
                }
            }
            visit(inline.child(), element, below);
        } else if (node.generator() instanceof ExplodeBase explode) {
            Attribute value = columns.get(columns.size() - 1);
            visit(
                    Trees.children((Expression) explode).get(0),
                    unpacked(
                            value,
                            above.getOrDefault(value.exprId(), Demand.NONE).and(Demand.PRESENCE)),
                    below);
        } else {
            visit((Expression) node.generator(), Demand.WHOLE, below);
        }
    }

    private void visit(Expression expression, Demand demand, Map<ExprId, Demand> columns) {
        List<Expression> children = Trees.children(expression);
        if (expression instanceof Attribute column) {
            columns.merge(column.exprId(), demand, Demand::and);
        } else if (expression instanceof PlanExpression<?>) {
            // The subquery's plan may use any part of these outer references.
            children.forEach(child -> child.foreach(part -> {
                visit(part, Demand.WHOLE, columns);
                return BoxedUnit.UNIT;
            }));
            return;
        } else if (expression instanceof Call call && call.evaluator() instanceof Prunable) {
            ofCalls.merge(
                    call.function(),
                    new Use(demand, false),
                    (one, other) -> new Use(one.demand().and(demand), true));
        }
        for (int index = 0; index < children.size(); index++) {
            visit(children.get(index), onChild(expression, children, index, demand), columns);
        }
    }

    private static Demand onChild(Expression parent, List<Expression> children, int index, Demand demand) {
        Expression child = children.get(index);
        if (parent instanceof GetStructField get) {
            return demand.within(((StructType) child.dataType()).fields()[get.ordinal()].name());
        }
        if (parent instanceof GetArrayStructFields get) {
            StructType element = (StructType) ((ArrayType) child.dataType()).elementType();
            return demand.within(element.fields()[get.ordinal()].name());
        }
        if (parent instanceof Call call && call.evaluator() instanceof Prunable.Unpacker unpacker) {
            return child instanceof Attribute ? unpacker.onInput(demand) : Demand.WHOLE;
        }
        if (parent instanceof CreateNamedStruct struct && index % 2 == 1) {
            return demand.of(struct.dataType().fields()[index / 2].name());
        }
        if (parent instanceof Alias) {
            return unpacked(child, demand);
        }
        // Only a lone element or branch can be pruned: several would all have to keep the same type.
        boolean isOnlyValue = (parent instanceof CreateArray && children.size() == 1)
                || (parent instanceof CaseWhen && children.size() == 2 && index == 1);
        if (isOnlyValue || (index == 0 && PASSING_VALUES.contains(parent.getClass()))) {
            return demand.and(Demand.PRESENCE);
        }
        return TESTING.contains(parent.getClass()) ? Demand.PRESENCE : Demand.WHOLE;
    }

    /** We cannot follow packed bytes through an alias or a generator, so they must keep all their fields. */
    private static Demand unpacked(Expression value, Demand demand) {
        return value.dataType() instanceof BinaryType ? Demand.WHOLE : demand;
    }

    private static Demand onRow(List<Attribute> columns, Map<ExprId, Demand> demands) {
        return columns.stream()
                .filter(column -> demands.containsKey(column.exprId()))
                .map(column ->
                        demands.getOrDefault(column.exprId(), Demand.WHOLE).within(column.name()))
                .reduce(Demand.PRESENCE, Demand::and);
    }

    private static Map<ExprId, Demand> whole(LogicalPlan node) {
        Map<ExprId, Demand> demands = new HashMap<>();
        Trees.output(node).forEach(column -> demands.put(column.exprId(), Demand.WHOLE));
        return demands;
    }
}
