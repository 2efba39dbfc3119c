package dev.polytopic.manual;

import static org.assertj.core.api.Assertions.assertThat;

import dev.polytopic.cli.Main;
import java.io.File;
import java.io.IOException;
import java.lang.management.ManagementFactory;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import java.util.concurrent.TimeUnit;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/** A terminal as the tutorial sets it up: in a working folder, with {@code polytopic}, PySpark and the wheel on its paths. */
final class Terminal {
    private static final Path PROGRAMS = Path.of(System.getProperty("polytopic.programs"), "bin");
    private static final Path BUNDLE = Page.ROOT.resolve("tools/bundle/target/polytopic-bundle.jar");
    private static final Path SPARKS_JARS = Page.ROOT.resolve("testing/compatibility/sparks/4.1/target/classpath.txt");
    private static final String QUICK_JVM =
            "-XX:TieredStopAtLevel=1 -XX:ReservedCodeCacheSize=256m -XX:+UseSerialGC -XX:MetaspaceSize=256m";

    private final Path scratch;
    private final Path folder;

    Terminal(Path scratch) throws IOException, InterruptedException {
        this.scratch = scratch;
        folder = Files.createDirectory(scratch.resolve("work"));
        Files.writeString(scratch.resolve("spark-defaults.conf"), """
                spark.master local[2]
                spark.ui.enabled false
                spark.ui.showConsoleProgress false
                spark.sql.shuffle.partitions 2
                spark.sql.catalogImplementation in-memory
                spark.driver.extraJavaOptions %s
                spark.jars %s
                """.formatted(
                        QUICK_JVM, connector().collect(Collectors.joining(","))));
        // The command of this build's classes, which spares the build that bin/polytopic would start.
        String opens = ManagementFactory.getRuntimeMXBean().getInputArguments().stream()
                .filter(option -> option.startsWith("--add-opens"))
                .collect(Collectors.joining(" "));
        Path command = Files.writeString(
                scratch.resolve("polytopic"),
                "#!/bin/sh\nexec \"$JAVA_HOME/bin/java\" %s %s -cp '%s' %s \"$@\"\n"
                        .formatted(QUICK_JVM, opens, System.getProperty("java.class.path"), Main.class.getName()));
        assertThat(command.toFile().setExecutable(true)).isTrue();
        Printed installed =
                shell("pip install --no-index --target \"$PYTHONPATH\" \"$POLYTOPIC_HOME\"/python/dist/*.whl");
        assertThat(installed.failed()).as(installed.text()).isFalse();
    }

    Path folder() {
        return folder;
    }

    /** The bundle, and the Kafka connector and Iceberg that a user's {@code --packages} downloads. */
    static String jars() throws IOException {
        return Stream.concat(
                        connector(),
                        Stream.concat(
                                Stream.of(BUNDLE.toString()),
                                Stream.of(System.getProperty("java.class.path").split(File.pathSeparator))
                                        .filter(jar -> jar.contains("iceberg-spark-runtime"))))
                .collect(Collectors.joining(","));
    }

    /** With these among the settings, {@code polytopic.configure} downloads nothing. */
    private static Stream<String> connector() throws IOException {
        return Stream.of(Files.readString(SPARKS_JARS).split(File.pathSeparator))
                .filter(jar -> new File(jar).getName().matches(".*kafka.*|commons-pool2.*"));
    }

    Printed shell(String script) throws IOException, InterruptedException {
        return run(command(List.of("bash", "-euo", "pipefail", "-c", script)).redirectErrorStream(true));
    }

    Printed checkSyntax(String script) throws IOException, InterruptedException {
        return run(command(List.of("bash", "-n", "-c", script)).redirectErrorStream(true));
    }

    /** Gives the results, and Spark's log only after a failure. */
    Printed sparkSql(String statements) throws IOException, InterruptedException {
        Path log = scratch.resolve("spark-sql.log");
        Printed printed = run(command(List.of(program("spark-sql"), "--jars", jars(), "-e", statements))
                .redirectError(log.toFile()));
        return printed.failed() ? new Printed(printed.text() + Files.readString(log), true) : printed;
    }

    static String program(String name) {
        return PROGRAMS.resolve(name).toString();
    }

    ProcessBuilder command(List<String> words) {
        ProcessBuilder command = new ProcessBuilder(words).directory(folder.toFile());
        command.environment()
                .putAll(Map.of(
                        "PATH",
                        String.join(File.pathSeparator, scratch.toString(), PROGRAMS.toString(), System.getenv("PATH")),
                        "POLYTOPIC_HOME",
                        Page.ROOT.toString(),
                        "PYTHONPATH",
                        scratch.resolve("site-packages").toString(),
                        "JAVA_HOME",
                        System.getProperty("java.home"),
                        "SPARK_CONF_DIR",
                        scratch.toString(),
                        "SPARK_LOCAL_IP",
                        "127.0.0.1"));
        return command;
    }

    private Printed run(ProcessBuilder command) throws IOException, InterruptedException {
        Path output = scratch.resolve("output.log");
        Process process = command.redirectOutput(output.toFile()).start();
        try {
            boolean succeeded = process.waitFor(5, TimeUnit.MINUTES) && process.exitValue() == 0;
            return new Printed(Files.readString(output), !succeeded);
        } finally {
            process.descendants().forEach(ProcessHandle::destroyForcibly);
            process.destroyForcibly();
        }
    }
}
