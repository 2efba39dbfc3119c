package dev.polytopic.embedded.registry;

import java.util.Map;

/**
 * A request that the registry received.
 *
 * @param method such as {@code GET}
 * @param target the path and the query, still percent-encoded
 * @param headers the first value of each header, by its name in lower case
 * @param body the body
 */
public record Request(String method, String target, Map<String, String> headers, String body) {
    /** The method and the target, such as {@code GET /schemas/ids/1}. */
    @Override
    public String toString() {
        return method + " " + target;
    }
}
