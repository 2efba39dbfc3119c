/** A codec's name with its schema and options, and the binding of that to the codec. Uses {@code codec}, {@code text} and {@code registry}. */
@NullMarked
package dev.polytopic.format;

import org.jspecify.annotations.NullMarked;
