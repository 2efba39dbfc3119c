/** A real Kafka broker on loopback, in a JVM of its own. Uses Kafka and nothing else of Polytopic. */
@NullMarked
package dev.polytopic.embedded;

import org.jspecify.annotations.NullMarked;
