/** The entry point of the XML codec. Uses core's {@code format} and {@code schema}. */
@NullMarked
package dev.polytopic.xml;

import org.jspecify.annotations.NullMarked;
