/**
 * Confluent's Schema Registry framing for any codec, and the registry's client. Start at {@code ConfluentFraming}.
 * Uses {@code codec} and {@code connection}, and names no format.
 */
@NullMarked
package dev.polytopic.registry;

import org.jspecify.annotations.NullMarked;
