/** Reads, locks and renames on Hadoop's file systems. Uses core alone. */
@NullMarked
package dev.polytopic.spark.internal.hadoop;

import org.jspecify.annotations.NullMarked;
