/** The protobuf codec: options, parser, serializer and registry support. Uses core and the packages below it. */
@NullMarked
package dev.polytopic.protobuf.internal;

import org.jspecify.annotations.NullMarked;
