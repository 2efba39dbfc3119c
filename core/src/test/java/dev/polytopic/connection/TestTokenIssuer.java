package dev.polytopic.connection;

import static java.nio.charset.StandardCharsets.UTF_8;

import com.sun.net.httpserver.HttpExchange;
import com.sun.net.httpserver.HttpServer;
import java.io.IOException;
import java.net.InetSocketAddress;
import java.net.URI;
import java.security.GeneralSecurityException;
import java.security.KeyPair;
import java.security.KeyPairGenerator;
import java.security.Signature;
import java.security.interfaces.RSAPublicKey;
import java.time.Instant;
import java.util.Base64;

/** A small OAuth server on loopback. It gives one client a signed token, and publishes the key. */
final class TestTokenIssuer implements AutoCloseable {
    static final String CLIENT = "job";
    static final String SECRET = "client-secret";

    private final HttpServer server = HttpServer.create(new InetSocketAddress("127.0.0.1", 0), 0);

    TestTokenIssuer() throws IOException, GeneralSecurityException {
        KeyPair keys = KeyPairGenerator.getInstance("RSA").generateKeyPair();
        RSAPublicKey key = (RSAPublicKey) keys.getPublic();
        String keySet = """
                {"keys": [{"kty": "RSA", "kid": "1", "alg": "RS256", "use": "sig", "n": "%s", "e": "%s"}]}""".formatted(
                        encode(key.getModulus().toByteArray()),
                        encode(key.getPublicExponent().toByteArray()));
        String grant = "{\"access_token\": \"" + token(keys) + "\"}";
        String login = "Basic " + Base64.getEncoder().encodeToString((CLIENT + ":" + SECRET).getBytes(UTF_8));
        server.createContext("/keys", call -> answer(call, 200, keySet));
        server.createContext("/token", call -> {
            boolean scoped = new String(call.getRequestBody().readAllBytes(), UTF_8).contains("scope=topics");
            if (scoped && login.equals(call.getRequestHeaders().getFirst("Authorization"))) {
                answer(call, 200, grant);
            } else {
                answer(call, 401, "{\"error\": \"invalid_client\"}");
            }
        });
        server.start();
    }

    URI url(String path) {
        return URI.create("http://127.0.0.1:" + server.getAddress().getPort() + path);
    }

    @Override
    public void close() {
        server.stop(0);
    }

    private static String token(KeyPair keys) throws GeneralSecurityException {
        long now = Instant.now().getEpochSecond();
        String claims = """
                {"sub": "job", "iss": "issuer", "aud": "kafka", "iat": %d, "exp": %d}""".formatted(now, now + 3600);
        String signed =
                encode("{\"alg\": \"RS256\", \"kid\": \"1\"}".getBytes(UTF_8)) + "." + encode(claims.getBytes(UTF_8));
        Signature signature = Signature.getInstance("SHA256withRSA");
        signature.initSign(keys.getPrivate());
        signature.update(signed.getBytes(UTF_8));
        return signed + "." + encode(signature.sign());
    }

    private static String encode(byte[] bytes) {
        return Base64.getUrlEncoder().withoutPadding().encodeToString(bytes);
    }

    private static void answer(HttpExchange call, int status, String body) throws IOException {
        try (call) {
            call.sendResponseHeaders(status, 0);
            call.getResponseBody().write(body.getBytes(UTF_8));
        }
    }
}
