/** The types that values can have, one to one with Spark's, and their DDL. Uses no other package of ours. */
@NullMarked
package dev.polytopic.type;

import org.jspecify.annotations.NullMarked;
