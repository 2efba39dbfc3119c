package dev.polytopic.compatibility;

import static org.assertj.core.api.Assertions.assertThat;

import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.jar.Attributes;
import java.util.jar.JarFile;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** The archive, unpacked far from the checkout in a folder whose name has a space. */
class ArchiveIT {
    private static Path home;

    @BeforeAll
    static void unpack(@TempDir Path folder) throws Exception {
        Path downloads = Files.createDirectory(folder.resolve("my downloads"));
        Run.of(new ProcessBuilder("tar", "-xzf", Build.ARCHIVE.toString()), downloads)
                .succeeded();
        home = downloads.resolve("polytopic-" + Build.VERSION);
    }

    @Test
    void runsTheDemoWithOnlyAJdk(@TempDir Path folder) throws Exception {
        Path tools = Files.createDirectory(folder.resolve("tools"));
        for (String tool : new String[] {"bash", "dirname", "grep", "tr"}) {
            String found = Run.of(new ProcessBuilder("sh", "-c", "command -v " + tool), folder)
                    .succeeded()
                    .out();
            Files.createSymbolicLink(tools.resolve(tool), Path.of(found.strip()));
        }
        ProcessBuilder demo = new ProcessBuilder(home.resolve("bin/polytopic").toString(), "demo");
        demo.environment().clear();
        demo.environment()
                .putAll(Map.of(
                        "JAVA_HOME", System.getProperty("java.home"),
                        "PATH", tools.toString(),
                        "SPARK_LOCAL_IP", "127.0.0.1"));

        Run run = Run.of(demo, folder).succeeded();

        assertThat(run.out()).contains("orders", "customers", "payments", "stock", "shipments");
        assertThat(run.out() + run.err()).contains("Ingested 13 messages: 9 good");
        assertThat(run.out()).containsSubsequence("sql --lake ./lake", "58.50", "CARD");
        assertThat(run.err()).doesNotContain("Exception", "WARN");
        assertThat(folder.resolve("spark-warehouse")).doesNotExist();
    }

    @Test
    void itsPagesLinkOnlyToFilesThatItHolds() throws Exception {
        Pattern link = Pattern.compile("]\\(([^:#)]+)[#)]");
        List<Path> targets = new ArrayList<>();
        try (Stream<Path> files = Files.walk(home)) {
            for (Path page :
                    files.filter(file -> file.toString().endsWith(".md")).toList()) {
                link.matcher(Files.readString(page))
                        .results()
                        .forEach(found -> targets.add(page.resolveSibling(found.group(1))));
            }
        }

        assertThat(targets).isNotEmpty().allMatch(Files::exists);
    }

    @Test
    void holdsExactlyTheJarsOfItsClassPath() throws Exception {
        try (JarFile launcher =
                        new JarFile(home.resolve("lib/polytopic-dist.jar").toFile());
                Stream<Path> files = Files.list(home.resolve("lib"))) {
            String classPath = launcher.getManifest().getMainAttributes().getValue(Attributes.Name.CLASS_PATH);

            assertThat(files.map(file -> file.getFileName().toString()))
                    .containsExactlyInAnyOrder((classPath + " polytopic-dist.jar java.options").split(" ", -1));
        }
    }
}
