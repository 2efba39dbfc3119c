/** Finds codecs, binds formats to them, and enforces what holds for all. Uses {@code format} and {@code codec}. */
@NullMarked
package dev.polytopic.internal.binding;

import org.jspecify.annotations.NullMarked;
