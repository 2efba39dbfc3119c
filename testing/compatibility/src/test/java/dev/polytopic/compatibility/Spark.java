package dev.polytopic.compatibility;

import java.io.File;
import java.io.IOException;
import java.net.URL;
import java.net.URLClassLoader;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/** A supported Spark, with the jars that Maven resolved for it. */
enum Spark {
    V3_5("3.5.10", "2.12"),
    V4_0("4.0.5", "2.13"),
    V4_3("4.3.0", "2.13");

    /** For a short run, as the root pom has it for the tests' own JVMs. */
    static final String QUICK_JVM =
            "-XX:TieredStopAtLevel=1 -XX:ReservedCodeCacheSize=256m -XX:+UseSerialGC -XX:MetaspaceSize=256m";

    private static final Pattern CONNECTOR = Pattern.compile(".*kafka.*|commons-pool2.*");

    final String version;
    final String scala;

    Spark(String version, String scala) {
        this.version = version;
        this.scala = scala;
    }

    List<Path> jars() throws IOException {
        return jarsOf(version);
    }

    /** The jars of any Spark that has a module in the folder {@code sparks}. */
    static List<Path> jarsOf(String version) throws IOException {
        Path list =
                Build.ROOT.resolve("testing/compatibility/sparks/" + version.substring(0, 3) + "/target/classpath.txt");
        return Stream.of(Files.readString(list).split(File.pathSeparator))
                .map(Path::of)
                .toList();
    }

    /** A class loader that has this Spark's jars, then these files, and nothing of the tests. */
    URLClassLoader loaderWith(Path... more) throws IOException {
        List<URL> urls = new ArrayList<>();
        for (Path file : Stream.concat(jars().stream(), Stream.of(more)).toList()) {
            urls.add(file.toUri().toURL());
        }
        return new URLClassLoader(urls.toArray(URL[]::new), ClassLoader.getPlatformClassLoader());
    }

    /** A call of spark-submit that works in a folder. As in a real installation, the Kafka connector is an extra. */
    Submit submitIn(Path folder) {
        return new Submit(folder);
    }

    final class Submit {
        private final Path folder;
        private final List<String> jvmOptions = new ArrayList<>(
                List.of((QUICK_JVM + " -Xmx1g " + System.getProperty("spark.jvm.options")).split("\\s+")));
        private final List<String> options = new ArrayList<>();
        private final List<Path> extraJars = new ArrayList<>();
        private final List<String> driverClassPath = new ArrayList<>();
        private boolean hasConnector = true;
        private Path javaHome = Path.of(System.getProperty("java.home"));

        private Submit(Path folder) {
            this.folder = folder;
            conf("spark.master", "local[2]");
            conf("spark.log.level", "WARN");
            conf("spark.ui.enabled", "false");
            conf("spark.sql.shuffle.partitions", "2");
            conf("spark.sql.session.timeZone", "UTC");
            conf("spark.executor.extraJavaOptions", QUICK_JVM);
        }

        Submit conf(String name, String value) {
            options.addAll(List.of("--conf", name + "=" + value));
            return this;
        }

        Submit mainClass(String name) {
            options.addAll(List.of("--class", name));
            return this;
        }

        Submit jar(Path jar) {
            extraJars.add(jar);
            return this;
        }

        Submit withoutConnector() {
            hasConnector = false;
            return this;
        }

        /** Runs the driver and the executors on another Java, for a test with the tag {@code programs}. */
        Submit java(int version) {
            javaHome = Build.javaHome(version);
            return this;
        }

        Submit jvmOption(String option) {
            jvmOptions.add(option);
            return this;
        }

        Submit driverClassPath(Path entry) {
            driverClassPath.add(entry.toString());
            return this;
        }

        Run run(Path application, String... arguments) throws IOException, InterruptedException {
            return Run.of(command(application, arguments), folder);
        }

        ProcessBuilder command(Path application, String... arguments) throws IOException {
            Path home = install();
            List<String> command = new ArrayList<>();
            command.add(javaHome.resolve("bin/java").toString());
            command.addAll(jvmOptions);
            command.addAll(List.of(
                    "-cp",
                    Stream.concat(driverClassPath.stream(), Stream.of(home + "/jars/*"))
                            .collect(Collectors.joining(File.pathSeparator))));
            command.add("org.apache.spark.deploy.SparkSubmit");
            command.addAll(options);
            String jars = Stream.concat(
                            jars().stream().filter(jar -> hasConnector && isConnector(jar)), extraJars.stream())
                    .map(jar -> jar.toUri().toString())
                    .collect(Collectors.joining(","));
            if (!jars.isEmpty()) {
                command.addAll(List.of("--jars", jars));
            }
            command.add(application.toUri().toString());
            command.addAll(List.of(arguments));

            ProcessBuilder submit = new ProcessBuilder(command);
            submit.environment()
                    .putAll(Map.of(
                            "JAVA_HOME",
                            javaHome.toString(),
                            "SPARK_HOME",
                            home.toString(),
                            "SPARK_SCALA_VERSION",
                            scala,
                            "SPARK_LOCAL_IP",
                            "127.0.0.1",
                            "SPARK_LOCAL_HOSTNAME",
                            "127.0.0.1"));
            return submit;
        }

        /** Lays out what a worker needs to start executors. */
        private Path install() throws IOException {
            Path home = folder.resolve("spark-" + version);
            if (Files.notExists(home)) {
                Path links = Files.createDirectories(home.resolve("jars"));
                Files.createFile(home.resolve("RELEASE"));
                for (Path jar : jars()) {
                    if (!isConnector(jar)) {
                        Files.createSymbolicLink(links.resolve(jar.getFileName()), jar);
                    }
                }
            }
            return home;
        }
    }

    static boolean isConnector(Path jar) {
        return CONNECTOR.matcher(jar.getFileName().toString()).matches();
    }
}
