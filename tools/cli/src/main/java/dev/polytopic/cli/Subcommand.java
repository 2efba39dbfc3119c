package dev.polytopic.cli;

import java.io.IOException;

/** One command of {@code polytopic}. It is listed in {@link Main}, and {@link Failures} reports what it throws. */
interface Subcommand {
    /** Does the work, with the console and the options that all commands share, and gives the exit code. */
    int run(Main main) throws IOException, InterruptedException;
}
