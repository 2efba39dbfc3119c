package dev.polytopic.registry;

import static dev.polytopic.registry.TinyCodec.message;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.polytopic.connection.RegistryConnection;
import dev.polytopic.connection.RegistryLogin;
import dev.polytopic.embedded.registry.EmbeddedRegistry;
import dev.polytopic.embedded.registry.Fault;
import dev.polytopic.embedded.registry.Request;
import dev.polytopic.message.Messages;
import java.time.Duration;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;
import org.junit.jupiter.params.provider.MethodSource;
import org.junit.jupiter.params.provider.ValueSource;

class OutageTest extends RegistryFixture {
    private static final Map<String, String> VALUE = Map.of("a", "x");

    private final RegistryConnection connection =
            RegistryConnection.to(registry.url()).withRetries(0);

    @BeforeEach
    void registerSchema() {
        registry.register(SUBJECT, tiny("Order:a"));
    }

    static Stream<Fault> faults() {
        return Stream.of(
                Fault.error(500, 50001),
                Fault.error(500, 40403),
                Fault.html(502),
                Fault.error(401, 401),
                Fault.error(403, 40301),
                Fault.html(404),
                Fault.error(404, 404),
                Fault.error(404, 40401),
                Fault.html(200),
                Fault.json(200, "{}"),
                Fault.json(200, "{\"schema\":[1,"),
                Fault.Connection.DROP);
    }

    @ParameterizedTest
    @MethodSource("faults")
    void faultFailsTheTaskAndIsNotRemembered(Fault fault) {
        Messages messages = through(connection);
        registry.fail(fault);
        assertThatThrownBy(() -> messages.parse(message(1, "x"))).isInstanceOf(RegistryException.class);

        registry.recover();
        assertThat(messages.parse(message(1, "x"))).isEqualTo(VALUE);
    }

    @ParameterizedTest
    @EnumSource(names = {"STALL", "STALL_IN_BODY"})
    void stallEndsWithTheTimeout(Fault.Connection stall) {
        registry.fail(stall);

        assertThatThrownBy(() -> read(connection.withTimeout(Duration.ofMillis(300))))
                .isInstanceOf(RegistryException.class)
                .hasMessageContaining("within 300 ms");
    }

    @ParameterizedTest
    @ValueSource(ints = {408, 429, 500, 502, 503, 504})
    void passingFaultIsRetried(int status) {
        registry.failNext(1, Fault.html(status));

        assertThat(read(connection.withRetries(1))).isEqualTo(VALUE);
    }

    @Test
    void retriesEndAndARefusalIsNotRetried() {
        registry.fail(Fault.html(503));
        assertThatThrownBy(() -> read(connection.withRetries(2)))
                .hasMessageContainingAll("after 2 retries", "HTTP 503");
        assertThat(registry.requestCount()).isEqualTo(3);

        assertThatThrownBy(() -> {
                    registry.recover();
                    read(connection.withUrls(registry.url() + "/wrong/").withRetries(2));
                })
                .hasMessageContainingAll("/wrong/schemas/ids/1", "check the URL");
        assertThat(registry.requestCount()).isEqualTo(4);
    }

    @Test
    void failsOverAndStaysWithTheUrlThatAnswers() {
        registry.register(SUBJECT, tiny("Order:a:"));
        try (EmbeddedRegistry down = EmbeddedRegistry.start()) {
            down.fail(Fault.html(503));
            Messages messages = through(connection.withUrls(down.url() + ", " + registry.url()));

            assertThat(Stream.of(1, 2).map(id -> messages.parse(message(id, "x"))))
                    .containsExactly(VALUE, VALUE);
            assertThat(down.requestCount()).isEqualTo(1);
        }
    }

    @Test
    void logsInFromTheUrlOrASetting() {
        registry.requireBasic("me", "p@ss:w+rd");
        assertThat(read(connection.withUrls(registry.url().replace("//", "//me:p%40ss:w+rd@"))))
                .isEqualTo(VALUE);
        assertThat(read(connection.withLogin(new RegistryLogin.Basic("me", "p@ss:w+rd"))))
                .isEqualTo(VALUE);
        assertThatThrownBy(() -> read(connection)).hasMessageContainingAll("HTTP 401", "credentials");

        registry.requireBearer("t0ken");
        assertThat(read(connection
                        .withLogin(new RegistryLogin.Bearer("t0ken\n"))
                        .withHeader("target-sr-cluster", "lsrc-1")))
                .isEqualTo(VALUE);
        assertThat(registry.requests().get(3).headers()).containsEntry("target-sr-cluster", "lsrc-1");
    }

    @Test
    void oauthTokenIsKeptUntilItIsRefused() {
        registry.register(SUBJECT, tiny("Order:a:"));
        registry.register(SUBJECT, tiny("Order:a::"));
        String tokenEndpoint = registry.requireOAuth("app", "s3cret");
        Messages messages =
                through(connection.withLogin(new RegistryLogin.OAuth(tokenEndpoint, "app", "s3cret", "read all")));
        messages.parse(message(1, "x"));
        messages.parse(message(2, "x"));
        registry.requireOAuth("app", "s3cret");

        assertThat(messages.parse(message(3, "x"))).isEqualTo(VALUE);
        assertThat(registry.requests())
                .filteredOn(request -> request.method().equals("POST"))
                .map(Request::body)
                .hasSize(2)
                .containsOnly("grant_type=client_credentials&scope=read+all");
        assertThatThrownBy(() -> read(connection.withLogin(new RegistryLogin.OAuth(tokenEndpoint, "app", "wrong", ""))))
                .isInstanceOf(RegistryException.class)
                .hasMessageContaining("invalid_client");
    }

    @Test
    void redirectIsFollowedOnlyWithinTheOrigin() {
        registry.requireBearer("s3cret");
        RegistryConnection loggedIn = connection.withLogin(new RegistryLogin.Bearer("s3cret"));
        registry.failNext(1, Fault.redirectTo(registry.url()));
        assertThat(read(loggedIn)).isEqualTo(VALUE);

        registry.fail(Fault.redirectTo(registry.url()));
        assertThatThrownBy(() -> read(loggedIn)).hasMessageContaining("redirect");
        try (EmbeddedRegistry other = EmbeddedRegistry.start()) {
            registry.fail(Fault.redirectTo(other.url()));
            assertThatThrownBy(() -> read(loggedIn))
                    .isInstanceOf(RegistryException.class)
                    .hasMessageContaining("redirect");
            assertThat(other.requestCount()).isZero();
        }
    }

    @Test
    void credentialsShowNowhereEvenWhenTheServerRepeatsThem() {
        registry.fail(Fault.json(403, "{\"message\":\"refused s3cret, h1dden\"}"));
        RegistryConnection inUrl = connection
                .withUrls(registry.url().replace("//", "//me:s3cret@"))
                .withHeader("X-Key", "h1dden");
        for (RegistryConnection secret : List.of(inUrl, inUrl.withLogin(new RegistryLogin.Bearer("s3cret")))) {
            assertThatThrownBy(() -> read(secret))
                    .hasMessageContaining("refused ***, ***")
                    .hasMessageNotContaining("s3cret");
            assertThat(secret + " " + secret.urls()
                            + secret.loginAt(secret.urls().get(0)))
                    .doesNotContain("s3cret", "h1dden");
        }
    }

    private static Object read(RegistryConnection connection) {
        return through(connection).parse(message(1, "x"));
    }

    private static Messages through(RegistryConnection connection) {
        return orders(TinyCodec.framed(connection).withSchema("Order:a"));
    }
}
