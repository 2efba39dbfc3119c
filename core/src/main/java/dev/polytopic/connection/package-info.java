/**
 * Where Kafka and a schema registry are, and how to log in. Only the check of a Kafka connection opens a socket, and only
 * it uses kafka-clients.
 */
@NullMarked
package dev.polytopic.connection;

import org.jspecify.annotations.NullMarked;
