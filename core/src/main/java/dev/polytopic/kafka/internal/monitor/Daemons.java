package dev.polytopic.kafka.internal.monitor;

import java.util.concurrent.ThreadFactory;

/** Creates daemon threads, so that monitoring never keeps a JVM alive. */
final class Daemons {
    private Daemons() {}

    static ThreadFactory named(String name) {
        return work -> {
            Thread thread = new Thread(work, name);
            thread.setDaemon(true);
            return thread;
        };
    }
}
