package dev.polytopic.benchmarks.ingest;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.concurrent.TimeUnit;
import java.util.function.BooleanSupplier;

/**
 * What a process cost from its start to its end, as Linux counts it.
 *
 * @param processorSeconds of all its threads and child processes, in user and kernel mode
 * @param wallSeconds by the clock
 * @param peakMegabytes of resident memory
 */
record Cost(double processorSeconds, double wallSeconds, long peakMegabytes) {
    private static final int POLL_MILLIS = 200;
    private static final double TICKS_PER_SECOND = 100;

    /** In /proc/self/stat, the first of the two times of the children that have ended, counted from the field after the name. */
    private static final int CHILDREN_FIELD = 13;

    /**
     * Runs a process until it ends, or kills it as soon as its work is done.
     *
     * @throws IOException if it fails
     */
    static Cost of(ProcessBuilder command, Path log, BooleanSupplier isDone) throws IOException, InterruptedException {
        double before = secondsOfChildren();
        long start = System.nanoTime();
        Process process =
                command.redirectErrorStream(true).redirectOutput(log.toFile()).start();
        long peak = 0;
        try {
            while (!process.waitFor(POLL_MILLIS, TimeUnit.MILLISECONDS) && !isDone.getAsBoolean()) {
                peak = Math.max(peak, peakMegabytesOf(process));
            }
            if (!process.isAlive() && process.exitValue() != 0) {
                throw new IOException("a contestant ended with " + process.exitValue() + "; see " + log);
            }
        } finally {
            process.destroyForcibly().waitFor();
        }
        return new Cost(secondsOfChildren() - before, (System.nanoTime() - start) / 1e9, peak);
    }

    private static double secondsOfChildren() throws IOException {
        String stat = Files.readString(Path.of("/proc/self/stat"));
        List<String> fields = List.of(stat.substring(stat.lastIndexOf(')') + 2).split(" ", -1));
        return (Long.parseLong(fields.get(CHILDREN_FIELD)) + Long.parseLong(fields.get(CHILDREN_FIELD + 1)))
                / TICKS_PER_SECOND;
    }

    private static long peakMegabytesOf(Process process) {
        try {
            return Files.readAllLines(Path.of("/proc/" + process.pid() + "/status")).stream()
                    .filter(line -> line.startsWith("VmHWM:"))
                    .mapToLong(line -> Long.parseLong(line.replaceAll("\\D", "")) / 1024)
                    .sum();
        } catch (IOException ended) {
            return 0;
        }
    }
}
