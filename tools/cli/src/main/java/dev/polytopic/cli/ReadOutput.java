package dev.polytopic.cli;

import dev.polytopic.spark.TopicRecords;
import java.io.IOException;

/** Where {@code read} puts its records. */
interface ReadOutput {
    /** Takes one cached batch. The result is asked to {@link Delivery#complete} it once the batch is sure to count. */
    Delivery take(TopicRecords records, Position position) throws IOException;

    /**
     * Where a batch starts. A batch that is read again after a crash has the same position.
     *
     * @param reader which stream or incremental read this is; empty for a plain read
     * @param start its place there
     */
    record Position(String reader, String start) {
        static final Position PLAIN = new Position("", "");
    }

    /** A batch that has been taken. */
    @FunctionalInterface
    interface Delivery {
        /** For an output on which nothing can be taken back. */
        Delivery DONE = Commit::run;

        /** Makes the batch visible, and runs the commit. */
        void complete(Commit commit) throws IOException;
    }

    /** Stores a reader's new place. */
    interface Commit {
        /** Throws if {@link #run} is sure to be refused. */
        default void check() {}

        /** Stores it, or says false if it is stored later, so that the batch may yet come again. */
        boolean run();
    }
}
