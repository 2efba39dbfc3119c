/** What the codecs share when they propose a schema for sample messages. Uses {@code text} and {@code type}. */
@NullMarked
package dev.polytopic.internal.infer;

import org.jspecify.annotations.NullMarked;
