/** How values pass between a codec and its host, and how a codec says that one is bad. Uses {@code type}. */
@NullMarked
package dev.polytopic.value;

import org.jspecify.annotations.NullMarked;
