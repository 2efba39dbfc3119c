/** What becomes of bad messages, and how they are counted. Uses core alone. */
@NullMarked
package dev.polytopic.spark.errors;

import org.jspecify.annotations.NullMarked;
