package dev.polytopic.embedded;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.io.BufferedReader;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.Properties;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ExecutionException;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.TimeoutException;

/** One run of the broker's JVM, as its parent sees it. {@link BrokerMain} is the other side. */
final class BrokerProcess {
    private static final long START_SECONDS = 180;
    private static final List<String> JVM_OPTIONS = List.of(
            "-Xmx512m",
            "-XX:+UseSerialGC",
            "-XX:TieredStopAtLevel=1",
            "-XX:MetaspaceSize=128m",
            "-XX:-UsePerfData",
            // Log4j's plain logger writes to standard error, starts fast, and ignores the caller's configuration.
            "-Dlog4j2.loggerContextFactory=org.apache.logging.log4j.simple.SimpleLoggerContextFactory",
            "-Dlog4j2.simplelogLevel=WARN",
            "-Dlog4j2.simplelogShowdatetime=true");

    private final Process process;

    private BrokerProcess(Process process) {
        this.process = process;
    }

    static List<String> javaCommand(List<String> options, String classPath) {
        List<String> command = new ArrayList<>();
        command.add(Path.of(System.getProperty("java.home"), "bin", "java").toString());
        command.addAll(JVM_OPTIONS);
        command.addAll(options);
        // By name, so that the parent loads none of Kafka's server classes.
        command.addAll(List.of("-cp", classPath, BrokerProcess.class.getPackageName() + ".BrokerMain"));
        return List.copyOf(command);
    }

    /** Starts the JVM, and returns when the broker serves clients. */
    static BrokerProcess start(List<String> javaCommand, DataFolder folder, Properties settings) {
        try {
            List<String> command = new ArrayList<>(javaCommand);
            command.add(folder.prepare(settings).toString());
            command.add(folder.isTemporary() ? BrokerMain.TEMPORARY : "kept");
            BrokerProcess broker = new BrokerProcess(new ProcessBuilder(command)
                    .redirectError(folder.logFile().toFile())
                    .start());
            Optional<String> failure = broker.awaitStart();
            if (failure.isPresent()) {
                broker.kill();
                throw new IllegalStateException("the embedded broker did not start: " + failure.get()
                        + (folder.isTemporary() ? "" : "; its log is " + folder.logFile()));
            }
            return broker;
        } catch (IOException e) {
            throw new UncheckedIOException("cannot start the embedded broker: " + e, e);
        }
    }

    /** Lets the broker shut down in order. It halts by itself if that takes too long. */
    void stop() {
        try {
            process.getOutputStream().close();
            process.onExit().join();
        } catch (IOException e) {
            kill();
        }
    }

    void kill() {
        process.destroyForcibly().onExit().join();
    }

    void awaitExit() throws InterruptedException {
        process.waitFor();
    }

    private Optional<String> awaitStart() {
        CompletableFuture<Optional<String>> failure = new CompletableFuture<>();
        Thread listener = new Thread(() -> listen(failure), "embedded-kafka-output");
        listener.setDaemon(true);
        listener.start();
        try {
            return failure.get(START_SECONDS, TimeUnit.SECONDS);
        } catch (TimeoutException | ExecutionException e) {
            return Optional.of("it was not ready within " + START_SECONDS + " s");
        } catch (InterruptedException e) {
            Thread.currentThread().interrupt();
            return Optional.of("the wait was interrupted");
        }
    }

    /** Reads to the end, since the JVM may print lines of its own, and would block on a full pipe. */
    private void listen(CompletableFuture<Optional<String>> failure) {
        try (BufferedReader lines = process.inputReader(UTF_8)) {
            for (String line = lines.readLine(); line != null; line = lines.readLine()) {
                if (line.equals(BrokerMain.READY)) {
                    failure.complete(Optional.empty());
                } else if (line.startsWith(BrokerMain.FAILED)) {
                    failure.complete(Optional.of(line.substring(BrokerMain.FAILED.length())));
                }
            }
            failure.complete(Optional.of(
                    "its JVM exited with code " + process.onExit().join().exitValue()));
        } catch (IOException e) {
            failure.complete(Optional.of(e.toString()));
        }
    }
}
