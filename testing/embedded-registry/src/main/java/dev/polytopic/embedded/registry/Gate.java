package dev.polytopic.embedded.registry;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.util.Base64;
import java.util.Optional;
import java.util.UUID;
import org.jspecify.annotations.Nullable;

/** Checks logins, and hands out OAuth tokens. Thread-safe. */
final class Gate {
    static final String TOKEN_PATH = "/oauth/token";

    private @Nullable String required;
    private @Nullable String oauthClient;

    static String basic(String user, String password) {
        return "Basic " + Base64.getEncoder().encodeToString((user + ":" + password).getBytes(UTF_8));
    }

    synchronized void require(String authorization) {
        required = authorization;
        oauthClient = null;
    }

    synchronized void requireOAuth(String clientAuthorization) {
        required = "Bearer " + UUID.randomUUID();
        oauthClient = clientAuthorization;
    }

    /** The answer to a request that does not get through to the registry. */
    synchronized Optional<Fault> intercept(Request request) {
        if (required == null) {
            return Optional.empty();
        }
        String shown = request.headers().get("authorization");
        if (oauthClient != null && request.target().equals(TOKEN_PATH)) {
            return Optional.of(
                    oauthClient.equals(shown) && request.body().contains("grant_type=client_credentials")
                            ? Fault.json(
                                    200,
                                    "{\"access_token\":\"" + required.substring("Bearer ".length())
                                            + "\",\"token_type\":\"Bearer\",\"expires_in\":3600}")
                            : Fault.json(401, "{\"error\":\"invalid_client\"}"));
        }
        return required.equals(shown)
                ? Optional.empty()
                : Optional.of(Fault.json(401, "{\"error_code\":401,\"message\":\"Unauthorized\"}"));
    }
}
