package dev.polytopic.embedded;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.awaitility.Awaitility.await;

import java.io.BufferedReader;
import java.io.IOException;
import java.net.InetAddress;
import java.net.ServerSocket;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import org.junit.jupiter.api.Test;

class EmbeddedKafkaTest {
    private static final Duration PATIENCE = Duration.ofSeconds(90);

    @Test
    void refusesAPortThatIsTaken() throws IOException {
        try (ServerSocket taken = new ServerSocket(0, 1, InetAddress.getLoopbackAddress())) {
            assertThatThrownBy(EmbeddedKafka.builder().port(taken.getLocalPort())::start)
                    .hasMessageContaining("port " + taken.getLocalPort() + " is taken");
        }
    }

    @Test
    void saysWhichPropertyKafkaRefused() {
        assertThatThrownBy(EmbeddedKafka.builder().property("num.partitions", "many")::start)
                .hasMessageContainingAll("did not start", "num.partitions", "many");
    }

    @Test
    void endsAndCleansUpWhenItsParentIsKilled() throws Exception {
        String java = Path.of(System.getProperty("java.home"), "bin", "java").toString();
        Process parent = new ProcessBuilder(java, "-cp", System.getProperty("java.class.path"), Parent.class.getName())
                .redirectError(ProcessBuilder.Redirect.DISCARD)
                .start();
        try (BufferedReader output = parent.inputReader(UTF_8)) {
            Path log = Path.of(output.readLine());
            assertThat(log).exists();
            assertThat(parent.children()).hasSize(1);

            parent.destroyForcibly();

            // The folder goes after the server has shut down, as the JVM's last act.
            await().atMost(PATIENCE).until(() -> Files.notExists(log.getParent()));
        } finally {
            parent.destroyForcibly();
        }
    }

    static final class Parent {
        public static void main(String[] arguments) throws InterruptedException {
            EmbeddedKafka kafka = EmbeddedKafka.start();
            System.out.println(kafka.logFile());
            kafka.awaitStop();
        }
    }
}
