package dev.polytopic.cli;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import dev.polytopic.connection.KafkaConnection;
import java.io.BufferedReader;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.attribute.PosixFilePermissions;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;
import org.junit.jupiter.api.condition.DisabledOnOs;
import org.junit.jupiter.api.condition.OS;
import org.junit.jupiter.api.io.TempDir;

/** Runs bin/polytopic as users do: from another folder, through a link whose name has a space. */
@DisabledOnOs(OS.WINDOWS)
@Timeout(600)
class LauncherIT {
    @TempDir
    Path folder;

    private Path link;

    @BeforeEach
    void linkTheLauncher() throws IOException, InterruptedException {
        link = Files.createSymbolicLink(folder.resolve("poly topic"), GitClone.launcher());
    }

    @Test
    void buildsOnceAndThenPrintsUtf8WithoutNoise() throws Exception {
        assertThat(finish(command("--version")).succeeded()).startsWith("polytopic ");

        Files.writeString(folder.resolve("message"), "\u0004é");
        ProcessBuilder parse = command("parse", "--codec=avro", "--schema=\"string\"", "message");
        parse.environment().put("LC_ALL", "C");
        parse.environment().put("JAVA_OPTS", "-Xmx64m -Dfile.encoding=US-ASCII");
        Run run = finish(parse);
        assertThat(run.succeeded()).isEqualTo("{\"value\":\"é\"}\n");
        assertThat(run.err()).isEmpty();
    }

    @Test
    void ingestKeepsTheCollectorThatItsUserChose() throws Exception {
        ProcessBuilder help = command("ingest", "--help");
        help.environment().put("JAVA_OPTS", "-XX:+PrintCommandLineFlags");
        assertThat(finish(help).succeeded()).contains("+UseParallelGC");

        help.environment().put("JAVA_OPTS", "-XX:+PrintCommandLineFlags -XX:+UseG1GC");
        assertThat(finish(help).succeeded()).contains("+UseG1GC").doesNotContain("+UseParallelGC");
    }

    @Test
    void refusesAMissingOrOldJava() throws Exception {
        ProcessBuilder codecs = command("codecs");
        codecs.environment().put("JAVA_HOME", folder.toString());
        finish(codecs).failedWith(1, "cannot find", "JDK 17");

        Path java = Files.createDirectory(folder.resolve("bin")).resolve("java");
        Files.writeString(java, "#!/bin/sh\necho 'openjdk full version \"11.0.2+9\"' >&2\n");
        Files.setPosixFilePermissions(java, PosixFilePermissions.fromString("rwx------"));
        finish(codecs).failedWith(1, "Java 17 or later is needed", "11.0.2");
    }

    @Test
    void theBrokerServesUntilStoppedAndLeavesNoProcess() throws Exception {
        Process broker = command("broker", "--port=0")
                .redirectError(ProcessBuilder.Redirect.DISCARD)
                .start();
        try (BufferedReader output = broker.inputReader(UTF_8)) {
            KafkaConnection.to(output.readLine()).check(Duration.ofMinutes(1));
            finish(command("broker", "--port=0")).failedWith(1, "another broker holds");
            List<ProcessHandle> children = broker.children().toList();

            broker.destroy();
            broker.waitFor();

            assertThat(children).hasSize(1).noneMatch(ProcessHandle::isAlive);
            assertThat(folder.resolve(".polytopic/kafka/topics")).isNotEmptyDirectory();
        } finally {
            broker.destroyForcibly();
        }
    }

    private ProcessBuilder command(String... arguments) {
        List<String> command = new ArrayList<>(List.of(link.toString()));
        command.addAll(List.of(arguments));
        return new ProcessBuilder(command).directory(folder.toFile());
    }

    private Run finish(ProcessBuilder command) throws IOException, InterruptedException {
        Path err = Files.createTempFile(folder, "err", "");
        Process process = command.redirectError(err.toFile()).start();
        byte[] out = process.getInputStream().readAllBytes();
        return new Run(process.waitFor(), ByteBuffer.wrap(out), Files.readString(err));
    }
}
