/**
 * The Codec SPI. A codec needs this package, {@code type}, {@code value} and, for text,
 * {@code text}. Nothing here knows Spark.
 */
@NullMarked
package dev.polytopic.codec;

import org.jspecify.annotations.NullMarked;
