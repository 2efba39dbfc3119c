/** The only code that touches Spark's internals, in ways that hold from Spark 3.5 on Scala 2.12 to Spark 4. Uses no package of ours. */
@NullMarked
package dev.polytopic.spark.internal.catalyst;

import org.jspecify.annotations.NullMarked;
