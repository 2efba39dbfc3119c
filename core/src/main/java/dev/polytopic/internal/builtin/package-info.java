/** The two codecs that need no library: plaintext and binary. Uses {@code codec} and {@code text}. */
@NullMarked
package dev.polytopic.internal.builtin;

import org.jspecify.annotations.NullMarked;
