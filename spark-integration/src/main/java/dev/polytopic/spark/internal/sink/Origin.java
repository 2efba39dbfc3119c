package dev.polytopic.spark.internal.sink;

import dev.polytopic.spark.internal.read.Advance;
import java.util.stream.Collectors;

/**
 * The kind of read that a batch comes from, which decides how the {@link Journal} recognizes a rerun. Journals on disk
 * hold digests of {@link #reader} and {@link #start}, so their spelling must never change.
 */
public sealed interface Origin {
    /** The reader's name. */
    String reader();

    /** Where the batch begins, which is the same if it is read again after a crash. */
    String start();

    /** A one-off read, which stores no offsets. */
    record Plain() implements Origin {
        @Override
        public String reader() {
            return "";
        }

        @Override
        public String start() {
            return "";
        }
    }

    /** A micro-batch, with its stream's id as the reader. Spark checkpoints after we commit, so it may repeat. */
    record MicroBatch(String reader, long id) implements Origin {
        @Override
        public String start() {
            return Long.toString(id);
        }
    }

    /** An incremental run, named after its offset store. A rerun may spell the same store's path differently. */
    record Incremental(Advance advance) implements Origin {
        @Override
        public String reader() {
            return advance.store().toString();
        }

        @Override
        public String start() {
            return advance.stored().topics().entrySet().stream()
                    .map(topic -> topic.getKey() + " " + topic.getValue().id() + " "
                            + topic.getValue().partitions())
                    .collect(Collectors.joining(" "));
        }
    }
}
