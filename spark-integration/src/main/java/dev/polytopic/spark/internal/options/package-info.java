/** The options of reads and writes: their declarations, parsing and checks. Uses core alone. */
@NullMarked
package dev.polytopic.spark.internal.options;

import org.jspecify.annotations.NullMarked;
