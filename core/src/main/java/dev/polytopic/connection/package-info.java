/** Where Kafka and a schema registry are, and how to log in. Settings only: nothing here opens a socket. */
@NullMarked
package dev.polytopic.connection;

import org.jspecify.annotations.NullMarked;
