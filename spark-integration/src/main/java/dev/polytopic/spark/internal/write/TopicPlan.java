package dev.polytopic.spark.internal.write;

import dev.polytopic.spark.internal.row.Selection;
import dev.polytopic.type.Type;
import java.io.Serializable;
import java.util.List;
import java.util.Objects;
import java.util.Optional;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * How one topic's records are made from rows.
 *
 * @param value what feeds the value
 * @param key what feeds the key, if anything
 * @param headers the column of headers, if any
 * @param partition the column that chooses the partition, if any
 * @param ownTopic the {@code topic} column of a Kafka-shaped frame, which must agree with the target
 */
record TopicPlan(
        Feed value,
        @Nullable Feed key,
        @Nullable Selection headers,
        @Nullable Selection partition,
        @Nullable Selection ownTopic)
        implements Serializable {

    Stream<Feed> feeds() {
        return Stream.of(key, value).filter(Objects::nonNull);
    }

    Stream<Selection> selections() {
        return Stream.concat(
                feeds().map(Feed::selection),
                Stream.of(headers, partition, ownTopic).filter(Objects::nonNull));
    }

    /** The type of one header in a column of this type: an entry of a map, or an element of Spark's own array. */
    static Optional<Type.Struct> headerType(Type column) {
        return column instanceof Type.Container container
                        && !(column instanceof Type.Struct)
                        && container.field(0).type() instanceof Type.Struct header
                        && header.names().equals(List.of("key", "value"))
                        && header.field(0).type() == Type.Simple.STRING
                        && (header.field(1).type() == Type.Simple.STRING
                                || header.field(1).type() == Type.Simple.BINARY)
                ? Optional.of(header)
                : Optional.empty();
    }
}
