package dev.polytopic.cli;

import static java.util.Objects.requireNonNull;

import java.util.logging.LogManager;

/** Sets up the logs of Spark, Kafka and the codecs' libraries before they start. A user's own Log4j file wins. */
final class Logging {
    private static final String CONFIGURATION = "log4j2.configurationFile";

    private Logging() {}

    static void show() {
        configure("log4j2-verbose.properties");
    }

    static void silence() {
        if (configure("log4j2-quiet.properties")) {
            // Starting Log4j takes longer than parsing most messages, so libraries get a logger that does nothing.
            System.setProperty("slf4j.provider", "org.slf4j.helpers.NOP_FallbackServiceProvider");
            System.setProperty("slf4j.internal.verbosity", "ERROR");
            LogManager.getLogManager().reset();
        }
    }

    private static boolean configure(String resource) {
        String location = requireNonNull(Logging.class.getResource(resource)).toString();
        return System.getProperty("log4j.configurationFile") == null
                && System.getProperties().putIfAbsent(CONFIGURATION, location) == null;
    }
}
