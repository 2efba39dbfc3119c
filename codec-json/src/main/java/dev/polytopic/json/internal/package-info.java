/** The JSON codec: its options, and the readers and writers compiled from a type. Uses core and Jackson's parser. */
@NullMarked
package dev.polytopic.json.internal;

import org.jspecify.annotations.NullMarked;
