/** The entry point of the JSON codec. Uses core's {@code format} and {@code schema}. */
@NullMarked
package dev.polytopic.json;

import org.jspecify.annotations.NullMarked;
