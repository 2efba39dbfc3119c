package dev.polytopic.spark.internal.catalyst;

import java.util.Arrays;
import java.util.function.Function;
import org.apache.spark.sql.catalyst.expressions.GenericInternalRow;
import org.apache.spark.sql.catalyst.expressions.UnsafeProjection;
import org.apache.spark.sql.types.BinaryType;
import org.apache.spark.sql.types.DataType;
import org.apache.spark.sql.types.StringType;
import org.apache.spark.sql.types.StructType;
import org.apache.spark.unsafe.types.UTF8String;
import org.jspecify.annotations.Nullable;

/**
 * Parses a message once even though Spark has copied the call, say into a filter and a projection. The copies see each
 * row in turn, so they share one {@link Task}, which caches its last result.
 *
 * <p>Moving the call into a projection of its own would block filter pushdown, and would parse rows that a condition
 * should have skipped.
 */
final class SharedEvaluator implements Evaluator {
    private static final long serialVersionUID = 1;

    private final Evaluator evaluator;
    private final DataType inputType;

    /** Not shared between Spark tasks, since each deserializes its own copy of the plan. */
    private transient @Nullable Task task;

    SharedEvaluator(Evaluator evaluator, DataType inputType) {
        this.evaluator = evaluator;
        this.inputType = inputType;
    }

    @Override
    public DataType resultType() {
        return evaluator.resultType();
    }

    @Override
    public synchronized Task newTask() {
        if (task == null) {
            task = new Remembering(evaluator.newTask(), bytesOf(inputType));
        }
        return task;
    }

    private static Function<Object, byte[]> bytesOf(DataType type) {
        if (type instanceof BinaryType) {
            return byte[].class::cast;
        }
        if (type instanceof StringType) {
            return text -> ((UTF8String) text).getBytes();
        }
        UnsafeProjection projection =
                UnsafeProjection.create(new StructType().add("input", type).asNullable());
        return input ->
                projection.apply(new GenericInternalRow(new Object[] {input})).getBytes();
    }

    private static final class Remembering implements Task {
        private final Task task;
        private final Function<Object, byte[]> bytesOf;

        /** A copy, since a source may use its buffer again. */
        private byte[] lastInput = new byte[0];

        private int lastLength = -1;
        private @Nullable Object lastResult;

        Remembering(Task task, Function<Object, byte[]> bytesOf) {
            this.task = task;
            this.bytesOf = bytesOf;
        }

        /** Around a Python function, Spark runs one task's filter and its projection on two threads. */
        @Override
        public synchronized @Nullable Object apply(Object input) {
            byte[] bytes = bytesOf.apply(input);
            if (bytes.length != lastLength || !Arrays.equals(bytes, 0, lastLength, lastInput, 0, lastLength)) {
                lastLength = -1;
                lastResult = task.apply(input);
                if (bytes.length > lastInput.length) {
                    lastInput = new byte[bytes.length];
                }
                System.arraycopy(bytes, 0, lastInput, 0, bytes.length);
                lastLength = bytes.length;
            }
            return lastResult;
        }
    }
}
