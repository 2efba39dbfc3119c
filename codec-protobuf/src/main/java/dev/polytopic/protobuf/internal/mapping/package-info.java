/** Maps descriptors to types, and compares a writer's with a reader's. Uses protobuf-java and core. */
@NullMarked
package dev.polytopic.protobuf.internal.mapping;

import org.jspecify.annotations.NullMarked;
