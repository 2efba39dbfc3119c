/** The XML codec: its options, and the readers and writers that a schema compiles to. Uses core and Woodstox. */
@NullMarked
package dev.polytopic.xml.internal;

import org.jspecify.annotations.NullMarked;
