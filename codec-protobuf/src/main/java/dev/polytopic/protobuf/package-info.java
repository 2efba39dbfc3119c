/** The entry point of the protobuf codec. Uses core's {@code format} and {@code schema}. */
@NullMarked
package dev.polytopic.protobuf;

import org.jspecify.annotations.NullMarked;
