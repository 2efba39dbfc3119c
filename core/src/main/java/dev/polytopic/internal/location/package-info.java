/** Resolves and reads files, resources and URLs. Uses {@code validation}. */
@NullMarked
package dev.polytopic.internal.location;

import org.jspecify.annotations.NullMarked;
