package dev.polytopic.spark.internal.catalyst;

import org.apache.spark.sql.types.StructType;

/** An evaluator that can omit the fields that a query does not use, when {@link PruningRule} asks it to. */
public interface Prunable extends Evaluator {
    /** An evaluator that returns at least these fields, in their order; this one if there is nothing to omit. */
    Evaluator keeping(Demand demand);

    /**
     * Returns a struct with some fields packed as BINARY. Pruning changes what those bytes hold, not the struct's type,
     * and the demand on them comes from the {@link Unpacker}s. It is called once a record, as
     * {@code inline(array(...))}.
     */
    interface Packer extends Prunable {}

    /** Reads a packed field of a {@link Packer}'s result. */
    interface Unpacker extends Evaluator {
        /** Translates the demand on the result into the demand on the packed field. */
        Demand onInput(Demand demand);

        /** This evaluator, adjusted to the fields that a pruned packer still writes. */
        Evaluator after(Evaluator packer);
    }

    /** A streaming source that can omit unused columns and fields. */
    interface Source {
        /** The columns of its rows. */
        StructType schema();

        /** A source with at least these fields. It must equal this one, since Spark tracks offsets by source. */
        Source keeping(StructType required);
    }
}
