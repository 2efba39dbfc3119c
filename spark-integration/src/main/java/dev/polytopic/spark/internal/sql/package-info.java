/** The SQL functions: their texts, their arguments and their registration. Uses the read and write packages. */
@NullMarked
package dev.polytopic.spark.internal.sql;

import org.jspecify.annotations.NullMarked;
