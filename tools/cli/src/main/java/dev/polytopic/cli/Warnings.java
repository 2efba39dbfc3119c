package dev.polytopic.cli;

import java.util.logging.Handler;
import java.util.logging.Level;
import java.util.logging.LogRecord;
import java.util.logging.Logger;

/** Shows Polytopic's own warnings, such as that of a schema's new field, while a command runs. All other logs are noise. */
final class Warnings extends Handler {
    private final Logger logger = Logger.getLogger("dev.polytopic");
    private final Console console;

    Warnings(Console console) {
        this.console = console;
        logger.addHandler(this);
    }

    @Override
    public void publish(LogRecord entry) {
        if (entry.getLevel().intValue() >= Level.WARNING.intValue()) {
            console.notice("warning: " + entry.getMessage());
        }
    }

    @Override
    public void flush() {}

    @Override
    public void close() {
        logger.removeHandler(this);
    }
}
