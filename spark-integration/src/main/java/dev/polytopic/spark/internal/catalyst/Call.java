package dev.polytopic.spark.internal.catalyst;

import java.io.Serializable;
import java.time.ZoneId;
import java.util.List;
import java.util.Objects;
import org.apache.spark.sql.Column;
import org.apache.spark.sql.catalyst.InternalRow;
import org.apache.spark.sql.catalyst.analysis.TypeCheckResult;
import org.apache.spark.sql.catalyst.expressions.Expression;
import org.apache.spark.sql.catalyst.expressions.codegen.CodeGenerator;
import org.apache.spark.sql.catalyst.expressions.codegen.CodegenContext;
import org.apache.spark.sql.catalyst.expressions.codegen.ExprCode;
import org.apache.spark.sql.internal.SQLConf;
import org.apache.spark.sql.types.DataType;
import org.jspecify.annotations.Nullable;

/**
 * The one Catalyst expression, through which every {@link Operation} runs. It is called from whole-stage generated code
 * on Spark's internal values, which saves the conversions of a UDF.
 *
 * <p>Spark's {@code Invoke} would not do, because it needs the result type before the input type is known. And Java
 * cannot extend Spark's {@code UnaryExpression}.
 */
public final class Call extends Expression implements Scala212Node<Expression>, Serializable {
    private static final long serialVersionUID = 1;

    @SuppressWarnings("serial") // Every expression of Spark's is serializable, though their base class is not.
    private final Expression child;

    private final Binding binding;
    private transient Evaluator.@Nullable Task interpreted;

    /** Public for Spark, which copies expressions by reflection. */
    public Call(Expression child, Binding binding) {
        this.child = child;
        this.binding = binding;
    }

    /** A call that appears in query plans under this name. A null input gives null. */
    public static Expression of(String name, Expression input, Operation operation) {
        return new Call(input, new Binding(name, operation));
    }

    /** As {@link #of(String, Expression, Operation)}, on columns. */
    public static Column of(String name, Column input, Operation operation) {
        return Catalyst.column(of(name, Catalyst.expression(input), operation));
    }

    /** A call of an evaluator that was made for this input's type. */
    public static Column bound(String name, Column input, Evaluator evaluator) {
        return of(name, input, (type, zone) -> evaluator);
    }

    @Override
    public scala.collection.immutable.Seq<Expression> children() {
        return Catalyst.toSeq(List.of(child));
    }

    @Override
    public Expression withNewChildrenInternal(scala.collection.immutable.IndexedSeq<Expression> children) {
        return withNewChildrenInternal((scala.collection.IndexedSeq<Expression>) children);
    }

    @Override
    public Expression withNewChildrenInternal(scala.collection.IndexedSeq<Expression> children) {
        Expression newChild = (Expression) Catalyst.toList(children).get(0);
        return new Call(newChild, binding.forInput(newChild));
    }

    @Override
    public TypeCheckResult checkInputDataTypes() {
        evaluator();
        return super.checkInputDataTypes();
    }

    @Override
    public DataType dataType() {
        return evaluator().resultType();
    }

    @Override
    public boolean nullable() {
        return true;
    }

    @Override
    public boolean deterministic() {
        return child.deterministic() && (!child.resolved() || evaluator().isPure());
    }

    @Override
    public synchronized @Nullable Object eval(InternalRow row) {
        Object input = child.eval(row);
        if (input == null) {
            return null;
        }
        if (interpreted == null) {
            interpreted = evaluator().newTask();
        }
        return interpreted.apply(input);
    }

    @Override
    public ExprCode doGenCode(CodegenContext context, ExprCode code) {
        String evaluator = context.addReferenceObj("evaluator", evaluator(), Evaluator.class.getName());
        String task = context.addMutableState(
                Evaluator.Task.class.getName(), "task", name -> name + " = " + evaluator + ".newTask();", false, true);
        ExprCode input = child.genCode(context);
        String call = """
                Object %1$s = %2$s ? null : %3$s.apply(%4$s);
                boolean %5$s = %1$s == null;
                %6$s %7$s = %8$s;
                if (!%5$s) {
                  %7$s = (%9$s) %1$s;
                }
                """.formatted(
                        context.freshName("result"),
                        input.isNull(),
                        task,
                        input.value(),
                        code.isNull(),
                        CodeGenerator.javaType(dataType()),
                        code.value(),
                        CodeGenerator.defaultValue(dataType(), false),
                        CodeGenerator.boxedType(dataType()));
        return new ExprCode(input.code().$plus(Catalyst.block(call)), code.isNull(), code.value());
    }

    @Override
    public String prettyName() {
        return binding.name;
    }

    @Override
    public String toString() {
        return binding.name + "(" + child + ")";
    }

    @Override
    public int productArity() {
        return 2;
    }

    @Override
    public Object productElement(int index) {
        return List.of(child, binding).get(index);
    }

    @Override
    public boolean canEqual(Object other) {
        return other instanceof Call;
    }

    @Override
    public boolean equals(@Nullable Object other) {
        return other instanceof Call that && child.equals(that.child) && binding.operation == that.binding.operation;
    }

    @Override
    public int hashCode() {
        return Objects.hash(child, binding.name);
    }

    Evaluator evaluator() {
        return binding.evaluator(child);
    }

    /** A key that is equal for calls that compute the same function, even if the query spells the call out twice. */
    List<Object> function() {
        DataType result = dataType();
        return List.of(
                binding.operation,
                Objects.requireNonNull(binding.inputType),
                result,
                Objects.requireNonNull(binding.zone));
    }

    /** Caches an operation's evaluator. Spark copies an expression many times, and the copies share this. */
    public static final class Binding implements Serializable {
        private static final long serialVersionUID = 1;

        private final String name;
        private final Operation operation;
        private @Nullable String inputType;
        private @Nullable ZoneId zone;
        private @Nullable Evaluator evaluator;

        private Binding(String name, Operation operation) {
            this.name = name;
            this.operation = operation;
        }

        private synchronized Evaluator evaluator(Expression input) {
            if (evaluator == null) {
                zone = ZoneId.of(SQLConf.get().sessionLocalTimeZone(), ZoneId.SHORT_IDS);
                evaluator = operation.bind(input.dataType(), zone);
                inputType = input.dataType().catalogString();
            }
            return evaluator;
        }

        /** Binds again if the input type differs beyond nullability, since a Column may serve several frames. */
        private synchronized Binding forInput(Expression input) {
            boolean same = evaluator != null
                    && (!input.resolved() || input.dataType().catalogString().equals(inputType));
            return same ? this : new Binding(name, operation);
        }

        @Override
        public String toString() {
            return name;
        }
    }
}
