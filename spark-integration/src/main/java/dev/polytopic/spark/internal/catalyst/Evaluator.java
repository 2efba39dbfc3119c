package dev.polytopic.spark.internal.catalyst;

import java.io.Serializable;
import org.apache.spark.sql.types.DataType;
import org.jspecify.annotations.Nullable;

/** A function of one column, bound to that column's type. It is created on the driver and serialized to each task. */
public interface Evaluator extends Serializable {
    /** The type of the results. */
    DataType resultType();

    /** The function itself, for one task. */
    Task newTask();

    /** Whether Spark may move, repeat or drop calls as it sees fit. */
    default boolean isPure() {
        return true;
    }

    /** Works on values as Spark holds them. */
    @FunctionalInterface
    interface Task {
        /** The result for a non-null input. Later calls must not overwrite it. */
        @Nullable
        Object apply(Object input);
    }
}
