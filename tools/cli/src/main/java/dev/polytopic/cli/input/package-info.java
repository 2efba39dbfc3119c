/**
 * Reads users' files into the frame that the writer takes: finding them, strict parsing, and shaping by the model.
 * It may use core, spark-integration and the part of Spark's Java API that 3.5 has too; never the commands.
 */
@NullMarked
package dev.polytopic.cli.input;

import org.jspecify.annotations.NullMarked;
