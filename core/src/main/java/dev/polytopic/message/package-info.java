/** Single messages as plain Java values, for tests and tools without Spark. Uses {@code format}. */
@NullMarked
package dev.polytopic.message;

import org.jspecify.annotations.NullMarked;
