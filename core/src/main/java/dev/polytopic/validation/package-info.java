/** Collects every problem of a model, so that one report names them all. Uses no other package of ours. */
@NullMarked
package dev.polytopic.validation;

import org.jspecify.annotations.NullMarked;
