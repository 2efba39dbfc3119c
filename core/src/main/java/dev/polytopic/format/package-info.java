/** A codec's name with its schema and options. Uses {@code schema} and {@code connection}. */
@NullMarked
package dev.polytopic.format;

import org.jspecify.annotations.NullMarked;
