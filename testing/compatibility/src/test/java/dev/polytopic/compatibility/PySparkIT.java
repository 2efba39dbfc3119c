package dev.polytopic.compatibility;

import static org.assertj.core.api.Assertions.assertThat;

import dev.polytopic.embedded.EmbeddedKafka;
import java.io.File;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.concurrent.ExecutionException;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.apache.kafka.clients.admin.Admin;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.AutoClose;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** Installs the wheel into a new environment of conda-forge's PySpark, and runs {@code python/tests} there. */
@Tag("programs")
class PySparkIT {
    /** Spark takes the packages that {@code configure} names from the local Maven repository, without their dependencies. */
    private static final String IVY = """
            <ivysettings>
              <settings defaultResolver="maven"/>
              <resolvers>
                <filesystem name="maven" m2compatible="true">
                  <artifact pattern="%s/[organisation]/[module]/[revision]/[artifact]-[revision].[ext]"/>
                </filesystem>
              </resolvers>
            </ivysettings>
            """;

    @AutoClose
    private static EmbeddedKafka kafka;

    @AutoClose
    private static EmbeddedKafka shopKafka;

    @TempDir
    Path folder;

    @BeforeAll
    static void start() {
        kafka = EmbeddedKafka.start();
        shopKafka = EmbeddedKafka.start();
    }

    @AfterEach
    void deleteTopics() throws ExecutionException, InterruptedException {
        for (EmbeddedKafka broker : List.of(kafka, shopKafka)) {
            try (Admin admin = Admin.create(Map.of("bootstrap.servers", broker.bootstrapServers()))) {
                admin.deleteTopics(admin.listTopics().names().get()).all().get();
            }
        }
    }

    @ParameterizedTest(name = "PySpark {0}, Connect {1}, {2}")
    @CsvSource({"4.1, false, iceberg", "4.1, true, iceberg", "3.5, false, delta", "3.5, true, iceberg"})
    void theWheelPassesItsTests(String release, String connect, String tableFormat) throws Exception {
        String base = Path.of(System.getProperty("polytopic.programs"), "pyspark-" + release, "bin/python")
                .toString();
        String python = folder.resolve("venv/bin/python").toString();
        run(new ProcessBuilder(base, "-m", "venv", "--system-site-packages", "--without-pip", "venv"));
        run(new ProcessBuilder(python, "-m", "pip", "install", "--no-index", Build.WHEEL.toString()));
        writeSettings(release);
        String tests = Build.ROOT.resolve("python/tests").toString();
        ProcessBuilder pytest = new ProcessBuilder(
                python, "-B", "-m", "pytest", "-q", "--tb=short", "-p", "no:cacheprovider", "--basetemp=tmp", tests);
        pytest.environment()
                .putAll(Map.of(
                        "KAFKA",
                        kafka.bootstrapServers(),
                        "SHOP_KAFKA",
                        shopKafka.bootstrapServers(),
                        "CONNECT",
                        connect,
                        "TABLE_FORMAT",
                        tableFormat,
                        "PYSPARK_PYTHON",
                        python,
                        "SPARK_CONF_DIR",
                        folder.toString(),
                        "JAVA_HOME",
                        System.getProperty("java.home"),
                        "SPARK_LOCAL_IP",
                        "127.0.0.1"));
        pytest.environment().remove("SPARK_HOME");

        String report = run(pytest);

        System.out.print(report);
        assertThat(report).containsPattern("\\d+ passed");
    }

    private String run(ProcessBuilder command) throws IOException, InterruptedException {
        return Run.of(command, folder).succeeded().out();
    }

    /** The packages' dependencies are the user's own jars here, so nothing runs unless {@code configure} keeps those. */
    private void writeSettings(String release) throws IOException {
        Path ofPySpark = Build.ROOT.resolve("testing/compatibility/sparks/3.5/target/pyspark");
        Stream<Path> ofRelease = release.equals("3.5")
                ? Stream.of(
                        ofPySpark.resolve("spark-token-provider-kafka-0-10_2.12.jar"),
                        ofPySpark.resolve("spark-connect_2.12.jar"),
                        Build.tableFormat("delta-storage"))
                : jarsNamed(release, "spark-token-provider.*");
        String jars = Stream.concat(ofRelease, jarsNamed(release, "kafka-clients.*|commons-pool2.*"))
                .map(Path::toString)
                .collect(Collectors.joining(","));
        Path ivy = Files.writeString(folder.resolve("ivy.xml"), IVY.formatted(System.getProperty("maven.repository")));
        Files.writeString(folder.resolve("spark-defaults.conf"), """
                spark.jars %s
                spark.jars.ivySettings %s
                spark.jars.ivy %s
                spark.master local[2]
                spark.ui.enabled false
                spark.sql.shuffle.partitions 2
                spark.databricks.delta.snapshotPartitions 1
                spark.driver.extraJavaOptions %s
                """.formatted(
                        jars, ivy, folder.resolve("ivy"), Spark.QUICK_JVM));
    }

    private static Stream<Path> jarsNamed(String release, String pattern) throws IOException {
        return Spark.jarsOf(release).stream()
                .filter(jar -> jar.getFileName().toString().matches(pattern));
    }

    static ProcessBuilder spark(String program, List<String> arguments) throws IOException {
        String jars = Stream.concat(Spark.jarsOf("4.1").stream().filter(Spark::isConnector), Stream.of(Build.BUNDLE))
                .map(Path::toString)
                .collect(Collectors.joining(","));
        List<String> command =
                new ArrayList<>(List.of(Build.program(program).toString(), "--master", "local[2]", "--jars", jars));
        Stream.of(
                        "spark.ui.enabled=false",
                        "spark.sql.shuffle.partitions=2",
                        "spark.driver.extraJavaOptions=" + Spark.QUICK_JVM)
                .forEach(setting -> command.addAll(List.of("--conf", setting)));
        command.addAll(arguments);
        ProcessBuilder process = new ProcessBuilder(command);
        process.environment()
                .putAll(Map.of(
                        "PATH",
                        Build.program("python").getParent() + File.pathSeparator + System.getenv("PATH"),
                        "JAVA_HOME",
                        System.getProperty("java.home"),
                        "SPARK_LOCAL_IP",
                        "127.0.0.1"));
        return process;
    }
}
