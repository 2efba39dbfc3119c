/** The entry point of the CSV codec. Uses core's {@code format} and {@code schema}. */
@NullMarked
package dev.polytopic.csv;

import org.jspecify.annotations.NullMarked;
