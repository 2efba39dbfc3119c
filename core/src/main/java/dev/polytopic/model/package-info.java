/** Topics and their formats, as built in code or read from a model file. Uses {@code format} and {@code connection}. */
@NullMarked
package dev.polytopic.model;

import org.jspecify.annotations.NullMarked;
