/** Turns {@code .proto} text, descriptor sets and classes into descriptors, and back. Uses Wire and protobuf-java. */
@NullMarked
package dev.polytopic.protobuf.internal.schema;

import org.jspecify.annotations.NullMarked;
