/** What a Spark job calls: the reader, the writer and the column functions. Uses core, and names no codec. */
@NullMarked
package dev.polytopic.spark;

import org.jspecify.annotations.NullMarked;
