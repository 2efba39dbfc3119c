/** The {@code polytopic} command. May use every other module; nothing uses it. */
@NullMarked
package dev.polytopic.cli;

import org.jspecify.annotations.NullMarked;
