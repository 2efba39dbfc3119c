package dev.polytopic.cli;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.stream.Stream;
import org.apache.hadoop.fs.FileUtil;
import org.jspecify.annotations.Nullable;

/** The project as a user gets it from a git URL: outside the checkout, and not yet built. Tests share one, so it is built once. */
final class GitClone {
    private static @Nullable Path launcher;

    private GitClone() {}

    /** The clone's {@code bin/polytopic}. The clone also gets the uncommitted changes to files that git tracks. */
    static synchronized Path launcher() throws IOException, InterruptedException {
        if (launcher == null) {
            Path checkout = Path.of("../..").toRealPath();
            Path folder = Files.createTempDirectory("polytopic-clone");
            Runtime.getRuntime().addShutdownHook(new Thread(() -> FileUtil.fullyDelete(folder.toFile())));
            Path clone = folder.resolve("polytopic");
            Path changes = folder.resolve("changes.patch");
            git(folder, "clone", "--depth=1", checkout.toUri().toString(), clone.toString());
            git(checkout, "diff", "--binary", "--output=" + changes, "HEAD");
            if (Files.size(changes) > 0) {
                git(clone, "apply", changes.toString());
            }
            launcher = clone.resolve("bin/polytopic");
        }
        return launcher;
    }

    private static void git(Path folder, String... arguments) throws IOException, InterruptedException {
        Process git = new ProcessBuilder(
                        Stream.concat(Stream.of("git"), Stream.of(arguments)).toList())
                .directory(folder.toFile())
                .redirectErrorStream(true)
                .start();
        String output = new String(git.getInputStream().readAllBytes(), UTF_8);
        assertThat(git.waitFor()).as(output).isZero();
    }
}
