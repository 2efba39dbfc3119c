/**
 * The Avro codec: schemas mapped to types, and trees of readers and writers compiled from them. May use core, and the
 * Avro library for schemas. The binary encoding is handled here, since the library's decoder is not strict.
 */
@NullMarked
package dev.polytopic.avro.internal;

import org.jspecify.annotations.NullMarked;
