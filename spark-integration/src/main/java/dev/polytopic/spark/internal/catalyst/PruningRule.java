package dev.polytopic.spark.internal.catalyst;

import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import org.apache.spark.sql.ExperimentalMethods;
import org.apache.spark.sql.SparkSession;
import org.apache.spark.sql.SparkSessionExtensions;
import org.apache.spark.sql.catalyst.expressions.Attribute;
import org.apache.spark.sql.catalyst.expressions.ExprId;
import org.apache.spark.sql.catalyst.expressions.Expression;
import org.apache.spark.sql.catalyst.expressions.GetArrayStructFields;
import org.apache.spark.sql.catalyst.expressions.GetStructField;
import org.apache.spark.sql.catalyst.plans.logical.Generate;
import org.apache.spark.sql.catalyst.plans.logical.LogicalPlan;
import org.apache.spark.sql.catalyst.rules.Rule;
import org.apache.spark.sql.types.ArrayType;
import org.apache.spark.sql.types.DataType;
import org.apache.spark.sql.types.StructField;
import org.apache.spark.sql.types.StructType;

/**
 * Prunes unused fields from parsing calls and streaming sources, which Spark itself does only for batch scans.
 *
 * <p>{@link Demands} finds the fields that are used. This rule then swaps in pruned evaluators and sources from the
 * leaves up, and corrects types and ordinals. The plan keeps its shape, so the same messages are parsed as without the
 * rule.
 */
public final class PruningRule extends Rule<LogicalPlan> {
    private PruningRule() {}

    /** Adds the rule to future sessions. It runs once, after Spark has pushed filters down. */
    public static void inject(SparkSessionExtensions extensions) {
        extensions.injectPreCBORule(session -> new PruningRule());
    }

    /** Adds the rule to one session, as the last of its optimizer. */
    public static void register(SparkSession spark) {
        ExperimentalMethods methods = spark.experimental();
        synchronized (methods) {
            List<Object> rules = Catalyst.toList(Catalyst.get(methods, "extraOptimizations"));
            if (rules.stream().noneMatch(PruningRule.class::isInstance)) {
                rules.add(new PruningRule());
                Catalyst.set(methods, "extraOptimizations", Catalyst.toSeq(rules));
            }
        }
    }

    @Override
    public LogicalPlan apply(LogicalPlan plan) {
        return plan.exists(PruningRule::isPrunable)
                ? FastPath.PRUNING.orElse(() -> new Rewrite(new Demands(plan)).of(plan, new Changes()), () -> plan)
                : plan;
    }

    private static boolean isPrunable(LogicalPlan node) {
        return Trees.sourceOf(node).isPresent()
                || Trees.expressions(node).stream()
                        .anyMatch(root ->
                                root.exists(part -> part instanceof Call call && call.evaluator() instanceof Prunable));
    }

    /** The columns of a node that have a new type, and those that a new packer fills. */
    private static final class Changes {
        final Map<ExprId, DataType> types = new HashMap<>();
        final Map<ExprId, Evaluator> packers = new HashMap<>();
    }

    /** One pass from the leaves up. */
    private static final class Rewrite {
        private final Demands demands;

        /** Equal calls get the same replacement, so that Spark still evaluates or shuffles them once. */
        private final Map<List<Object>, Optional<Operation>> operations = new HashMap<>();

        Rewrite(Demands demands) {
            this.demands = demands;
        }

        /** Prunes a node, and records in {@code changes} how its output has changed. */
        LogicalPlan of(LogicalPlan node, Changes changes) {
            Changes below = new Changes();
            LogicalPlan pruned = Trees.sourceOf(node)
                    .map(source -> ofSource(node, source))
                    .orElseGet(() -> node.mapChildren(child -> of(child, below))
                            .mapExpressions(expression -> of(expression, below)));
            if (pruned == node) {
                return node;
            }
            if (node instanceof Generate generate) {
                pruned = withItsColumns(generate, (Generate) pruned, below);
            }
            Map<ExprId, DataType> before = new HashMap<>();
            Trees.output(node).forEach(column -> before.put(column.exprId(), column.dataType()));
            for (Attribute column : Trees.output(pruned)) {
                if (!column.dataType().equals(before.get(column.exprId()))) {
                    changes.types.put(column.exprId(), column.dataType());
                }
                Optional.ofNullable(below.packers.get(column.exprId()))
                        .ifPresent(packer -> changes.packers.put(column.exprId(), packer));
            }
            return pruned;
        }

        private LogicalPlan ofSource(LogicalPlan node, Prunable.Source source) {
            StructType required = (StructType) demands.of(source).partOf(node.schema());
            if (required.equals(node.schema())) {
                return node;
            }
            Prunable.Source pruned = source.keeping(required);
            List<Attribute> output = Trees.output(node);
            List<Attribute> columns = new ArrayList<>();
            for (StructField field : pruned.schema().fields()) {
                Attribute column = output.get(node.schema().fieldIndex(field.name()));
                boolean isWhole = field.dataType()
                        .catalogString()
                        .equals(column.dataType().catalogString());
                columns.add(isWhole ? column : column.withDataType(field.dataType()));
            }
            return Trees.withColumns(node, "output", columns, argument -> argument == source ? pruned : argument);
        }

        /** Updates a generator's output columns to match its pruned element type. */
        private static LogicalPlan withItsColumns(Generate old, Generate pruned, Changes changes) {
            Trees.packerOf(pruned)
                    .ifPresent(packer ->
                            Trees.generated(pruned).forEach(column -> changes.packers.put(column.exprId(), packer)));
            StructType before = old.generator().elementSchema();
            StructType now = pruned.generator().elementSchema();
            if (now.equals(before)) {
                return pruned;
            }
            List<Attribute> generated = Trees.generated(old);
            List<Attribute> columns = new ArrayList<>();
            for (StructField field : now.fields()) {
                int ordinal = ordinalIn(before, now, columns.size());
                Attribute column = generated.get(ordinal);
                columns.add(field.equals(before.fields()[ordinal]) ? column : column.withDataType(field.dataType()));
            }
            return Trees.withColumns(pruned, "generatorOutput", columns, argument -> argument);
        }

        private Expression of(Expression old, Changes input) {
            if (old instanceof Attribute column) {
                DataType type = input.types.get(column.exprId());
                return type == null ? column : column.withDataType(type);
            }
            Expression expression = old.mapChildren(child -> of(child, input));
            if (old instanceof Call call) {
                Expression child = Trees.children(expression).get(0);
                return operationFor(call, child, input)
                        .map(operation -> Call.of(call.prettyName(), child, operation))
                        .orElse(expression);
            }
            if (expression == old) {
                return old;
            }
            if (old instanceof GetStructField get) {
                Expression struct = ((GetStructField) expression).child();
                int ordinal = ordinalIn((StructType) struct.dataType(), get.childSchema(), get.ordinal());
                return new GetStructField(struct, ordinal, get.name());
            }
            if (old instanceof GetArrayStructFields get) {
                Expression array = ((GetArrayStructFields) expression).child();
                StructType element = elementOf(array);
                int ordinal = ordinalIn(element, elementOf(get.child()), get.ordinal());
                StructField field = new StructField(
                        get.field().name(),
                        element.fields()[ordinal].dataType(),
                        get.field().nullable(),
                        get.field().metadata());
                return new GetArrayStructFields(array, field, ordinal, element.length(), get.containsNull());
            }
            return expression;
        }

        /** The pruned replacement for a call's operation, if it needs one. */
        private Optional<Operation> operationFor(Call call, Expression child, Changes input) {
            Evaluator old = call.evaluator();
            if (old instanceof Prunable prunable) {
                return operations.computeIfAbsent(call.function(), key -> {
                    Demands.Use use = demands.of(call);
                    Evaluator pruned = prunable.keeping(use.demand());
                    // Never reuse a packer's last result: two equal bad messages must each send a dead letter.
                    boolean isShared = use.isRepeated() && !(old instanceof Prunable.Packer);
                    return ifOther(old, isShared ? new SharedEvaluator(pruned, child.dataType()) : pruned);
                });
            }
            Evaluator packer = child instanceof Attribute column ? input.packers.get(column.exprId()) : null;
            if (packer != null && old instanceof Prunable.Unpacker unpacker) {
                Evaluator pruned = unpacker.after(packer);
                return operations.computeIfAbsent(List.of(old, pruned), key -> ifOther(old, pruned));
            }
            return Optional.empty();
        }

        private static Optional<Operation> ifOther(Evaluator old, Evaluator pruned) {
            return pruned.equals(old) ? Optional.empty() : Optional.of((type, zone) -> pruned);
        }

        /** The ordinal in {@code struct} of a field of {@code other}. Names repeat only if nothing was pruned. */
        private static int ordinalIn(StructType struct, StructType other, int ordinal) {
            return struct.length() == other.length() ? ordinal : struct.fieldIndex(other.fields()[ordinal].name());
        }

        private static StructType elementOf(Expression array) {
            return (StructType) ((ArrayType) array.dataType()).elementType();
        }
    }
}
