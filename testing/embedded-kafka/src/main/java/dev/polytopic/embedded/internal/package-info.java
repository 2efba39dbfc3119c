/** What Polytopic's own tests of secured brokers share. Uses the JDK alone. */
@NullMarked
package dev.polytopic.embedded.internal;

import org.jspecify.annotations.NullMarked;
