package dev.polytopic.spark;

import dev.polytopic.spark.internal.sql.SqlFunctions;
import org.apache.spark.sql.SparkSessionExtensions;
import scala.Function1;
import scala.runtime.BoxedUnit;

/** Adds the SQL functions to every session: {@code spark.sql.extensions=dev.polytopic.spark.PolytopicExtensions}. */
public final class PolytopicExtensions implements Function1<SparkSessionExtensions, BoxedUnit> {
    /** For Spark, which makes it by name. */
    public PolytopicExtensions() {}

    @Override
    public BoxedUnit apply(SparkSessionExtensions extensions) {
        SqlFunctions.inject(extensions);
        return BoxedUnit.UNIT;
    }
}
