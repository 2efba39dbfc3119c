/** The encoders that a serializer is compiled to. Uses {@code mapping}, and Jackson for {@code google.protobuf.Value}. */
@NullMarked
package dev.polytopic.protobuf.internal.write;

import org.jspecify.annotations.NullMarked;
