/** The CSV codec: its options, tokenizer, header matching, parser and serializer. Uses core alone. */
@NullMarked
package dev.polytopic.csv.internal;

import org.jspecify.annotations.NullMarked;
