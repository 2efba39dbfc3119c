/** The rules by which text becomes a value and back, shared by all text codecs. Uses {@code codec} and {@code value}. */
@NullMarked
package dev.polytopic.text;

import org.jspecify.annotations.NullMarked;
