package dev.polytopic.connection;

import static java.util.Objects.requireNonNull;

import java.io.IOException;
import java.net.ProtocolException;
import java.time.Duration;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.concurrent.ExecutionException;
import java.util.concurrent.Future;
import java.util.concurrent.FutureTask;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.TimeoutException;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import javax.security.auth.login.LoginException;
import org.apache.kafka.clients.admin.Admin;
import org.apache.kafka.common.errors.IllegalSaslStateException;
import org.apache.kafka.common.errors.SaslAuthenticationException;
import org.apache.kafka.common.errors.SslAuthenticationException;
import org.apache.kafka.common.errors.UnsupportedSaslMechanismException;

/** One run of {@link KafkaConnection#check}. The only class of core that needs kafka-clients. */
final class KafkaCheck {
    private static final long POLL_MILLIS = 100;
    // A working client needs two connections, so this many handshakes mean that the broker keeps rejecting it.
    private static final int HANDSHAKES_WHEN_REFUSED = 4;

    private final KafkaConnection connection;
    private final int timeoutMillis;

    KafkaCheck(KafkaConnection connection, Duration timeout) {
        this.connection = connection;
        this.timeoutMillis = (int) Math.min(TimeUnit.MILLISECONDS.convert(timeout), Integer.MAX_VALUE);
    }

    /** Works on a thread of its own, since name look-ups and logins block without a time-out. */
    void run() {
        FutureTask<String> attempt = new FutureTask<>(this::clusterId);
        Thread thread = new Thread(attempt, "polytopic-kafka-check");
        thread.setDaemon(true);
        thread.start();
        try {
            attempt.get(timeoutMillis, TimeUnit.MILLISECONDS);
        } catch (ExecutionException e) {
            throw explain(requireNonNull(e.getCause()));
        } catch (TimeoutException e) {
            throw noAnswer(e);
        } catch (InterruptedException e) {
            Thread.currentThread().interrupt();
            throw failure("was not checked, since the thread was interrupted", e);
        } finally {
            attempt.cancel(true);
        }
    }

    private String clusterId() throws InterruptedException, ExecutionException {
        KafkaListener listener = reach();
        if (!connection.usesTls()) {
            // Do this before starting Kafka's client, which would misread a TLS alert as the size of a huge response.
            compareProtocols(listener);
        }
        Admin admin = Admin.create(adminProperties());
        try {
            Future<String> answer = admin.describeCluster().clusterId();
            // With TLS, probe only after a dropped connection, so that a healthy listener never logs a failed
            // handshake.
            boolean compared = !connection.usesTls();
            while (!isDoneSoon(answer)) {
                if (!compared && count(admin, "connection-close-total") > 0) {
                    compareProtocols(listener);
                    compared = true;
                }
                if (!connection.usesSasl()
                        && connection.usesTls()
                        && count(admin, "successful-authentication-total") >= HANDSHAKES_WHEN_REFUSED) {
                    throw mismatch("hangs up after the TLS handshake; it expects a SASL login or a client certificate");
                }
            }
            return answer.get();
        } finally {
            admin.close(Duration.ZERO);
        }
    }

    private KafkaListener reach() {
        try {
            return KafkaListener.firstReachable(connection.bootstrapServers(), timeoutMillis / 2);
        } catch (IOException e) {
            throw failure("cannot be reached (" + e.getMessage() + "); check the address, and that the broker runs", e);
        }
    }

    private void compareProtocols(KafkaListener listener) {
        KafkaListener.Protocol found = listener.protocol(connection
                .clientProperties()
                .getOrDefault("sasl.mechanism", "GSSAPI")
                .strip());
        if (found == KafkaListener.Protocol.UNKNOWN) {
            return;
        }
        if (found == KafkaListener.Protocol.HTTP) {
            throw mismatch("answers in HTTP, so it is no broker; check the port");
        }
        if ((found == KafkaListener.Protocol.TLS) != connection.usesTls()) {
            throw mismatch(
                    connection.usesTls()
                            ? "speaks plaintext, but this connection uses TLS; use the TLS port, or drop the TLS settings"
                            : "expects TLS, but this connection is plaintext; add TLS settings");
        }
        if (found == KafkaListener.Protocol.SASL_PLAINTEXT && !connection.usesSasl()) {
            throw mismatch("expects a SASL login, but this connection has none; add SASL settings");
        }
    }

    private Map<String, Object> adminProperties() {
        Map<String, Object> properties = new HashMap<>(connection.clientProperties());
        properties.put("default.api.timeout.ms", timeoutMillis);
        properties.put("request.timeout.ms", timeoutMillis);
        properties.put("metadata.recovery.strategy", "none");
        return properties;
    }

    private static boolean isDoneSoon(Future<?> answer) throws InterruptedException, ExecutionException {
        try {
            answer.get(POLL_MILLIS, TimeUnit.MILLISECONDS);
            return true;
        } catch (TimeoutException e) {
            return false;
        }
    }

    private static double count(Admin admin, String name) {
        return admin.metrics().values().stream()
                .filter(metric -> metric.metricName().name().equals(name))
                .mapToDouble(metric -> ((Number) metric.metricValue()).doubleValue())
                .sum();
    }

    private KafkaAccessException explain(Throwable thrown) {
        List<Throwable> causes =
                Stream.iterate(thrown, Objects::nonNull, Throwable::getCause).toList();
        String detail = " (" + causes.get(causes.size() - 1).getMessage() + ")";
        for (Throwable cause : causes) {
            if (cause instanceof KafkaAccessException explained) {
                return explained;
            } else if (isFromJaasParser(cause)) {
                // The JAAS parser's message quotes the offending text, which may be part of a password.
                return failure(
                        "has a sasl.jaas.config that cannot be parsed; check its quotes and its final semicolon",
                        new IllegalArgumentException("malformed JAAS configuration"));
            } else if (cause instanceof org.apache.kafka.common.errors.TimeoutException) {
                return noAnswer(cause);
            } else if (cause instanceof SaslAuthenticationException) {
                return failure(
                        "refused the login" + detail + "; check the user and the password or other secret", cause);
            } else if (cause instanceof UnsupportedSaslMechanismException) {
                return failure("does not offer this SASL mechanism" + detail, cause);
            } else if (cause instanceof IllegalSaslStateException) {
                return failure("takes no SASL login on this port; use the SASL port, or drop the SASL settings", cause);
            } else if (cause instanceof SslAuthenticationException) {
                return failure(explainTls(causes) + detail, cause);
            } else if (cause instanceof LoginException) {
                return failure("was not asked, since the login got no Kerberos ticket or OAuth token" + detail, cause);
            }
        }
        String settings = causes.stream()
                .skip(causes.size() > 1 ? 1 : 0)
                .map(cause -> Objects.requireNonNullElse(cause.getMessage(), cause.toString()))
                .distinct()
                .collect(Collectors.joining(": "));
        return failure("cannot be used with these settings: " + settings, thrown);
    }

    private static String explainTls(List<Throwable> causes) {
        String text = causes.toString();
        if (text.contains("PKIX")) {
            return "has a certificate that is not trusted; give its authority's certificate as a trust store or as PEM";
        }
        if (text.contains("No subject alternative") || text.contains("No name matching")) {
            return "has a certificate for another host name; connect by a name that the certificate holds";
        }
        if (text.contains("Received fatal alert") && text.matches("(?s).*(certificate|unknown_ca).*")) {
            return "expects a client certificate that it trusts; give one as a key store or as PEM";
        }
        return "failed the TLS handshake";
    }

    private static boolean isFromJaasParser(Throwable cause) {
        return Stream.of(cause.getStackTrace())
                .anyMatch(frame -> frame.getClassName().endsWith(".JaasConfig"));
    }

    private KafkaAccessException noAnswer(Throwable cause) {
        return failure(
                "did not answer within " + timeoutMillis + " ms; check that this is a broker's port, and that the"
                        + " addresses in its advertised.listeners can be reached from here",
                cause);
    }

    private KafkaAccessException mismatch(String reason) {
        return failure(reason, new ProtocolException("the listener's protocol is not the connection's"));
    }

    private KafkaAccessException failure(String reason, Throwable cause) {
        return new KafkaAccessException(connection + " " + reason, cause);
    }
}
