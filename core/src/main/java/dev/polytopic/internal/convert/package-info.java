/** Names columns, and makes those of one type feed a schema of another, where the values survive. Uses {@code text} and {@code value}. */
@NullMarked
package dev.polytopic.internal.convert;

import org.jspecify.annotations.NullMarked;
