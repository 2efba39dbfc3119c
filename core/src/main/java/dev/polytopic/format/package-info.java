/** A codec's name with its schema and options, and the binding of that to the codec. Uses {@code codec} and {@code text}. */
@NullMarked
package dev.polytopic.format;

import org.jspecify.annotations.NullMarked;
