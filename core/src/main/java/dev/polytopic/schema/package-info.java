/** Where schemas and model files come from: text, files, resources and URLs. Uses {@code type} and {@code validation}. */
@NullMarked
package dev.polytopic.schema;

import org.jspecify.annotations.NullMarked;
