package dev.polytopic.spark.internal.catalyst;

import java.io.Serializable;
import java.time.ZoneId;
import org.apache.spark.sql.types.DataType;

/** A function of one column, before that column's type is known. */
@FunctionalInterface
public interface Operation extends Serializable {
    /** Checks the input's type, once, during analysis. What it throws reaches the user. */
    Evaluator bind(DataType input, ZoneId sessionTimeZone);
}
