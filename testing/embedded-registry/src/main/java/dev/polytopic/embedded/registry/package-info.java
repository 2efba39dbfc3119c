/**
 * A test double of a schema registry, served over real HTTP on loopback.
 * Uses the JDK's server and Jackson, and no other part of Polytopic.
 */
@NullMarked
package dev.polytopic.embedded.registry;

import org.jspecify.annotations.NullMarked;
