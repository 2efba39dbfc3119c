/** The entry point of the Avro codec. May use core, the Avro library and the codec's {@code internal} package. */
@NullMarked
package dev.polytopic.avro;

import org.jspecify.annotations.NullMarked;
