package dev.polytopic.spark;

import dev.polytopic.spark.internal.catalyst.PruningRule;
import dev.polytopic.spark.internal.sql.SqlFunctions;
import org.apache.spark.sql.SparkSessionExtensions;
import scala.Function1;
import scala.runtime.BoxedUnit;

/**
 * Adds to every session the SQL functions, and the rule by which streams, the reader and the functions produce only the
 * fields that a query uses: {@code spark.sql.extensions=dev.polytopic.spark.PolytopicExtensions}.
 */
public final class PolytopicExtensions implements Function1<SparkSessionExtensions, BoxedUnit> {
    /** For Spark, which makes it by name. */
    public PolytopicExtensions() {}

    @Override
    public BoxedUnit apply(SparkSessionExtensions extensions) {
        SqlFunctions.inject(extensions);
        PruningRule.inject(extensions);
        return BoxedUnit.UNIT;
    }
}
