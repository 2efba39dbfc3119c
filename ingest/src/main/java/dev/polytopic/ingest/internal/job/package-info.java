/** Takes each batch to its commits, so that every message is stored exactly once. Uses all other packages of ingest. */
@NullMarked
package dev.polytopic.ingest.internal.job;

import org.jspecify.annotations.NullMarked;
