/** The decoders that a parser is compiled to. Uses {@code mapping}, and Jackson for {@code google.protobuf.Value}. */
@NullMarked
package dev.polytopic.protobuf.internal.read;

import org.jspecify.annotations.NullMarked;
