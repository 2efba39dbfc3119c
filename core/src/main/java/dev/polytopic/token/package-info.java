/**
 * A short road for codecs of self-describing formats, such as MessagePack: the codec reads and writes tokens, and this
 * package walks the schema. Uses {@code codec}, {@code text}, {@code type} and {@code value}.
 */
@NullMarked
package dev.polytopic.token;

import org.jspecify.annotations.NullMarked;
