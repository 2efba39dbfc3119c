/** How a wrong model, format or call is reported, with every problem at once. Uses no other package of ours. */
@NullMarked
package dev.polytopic.validation;

import org.jspecify.annotations.NullMarked;
