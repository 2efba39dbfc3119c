package dev.polytopic.embedded.registry;

import java.util.Map;

/** What the registry does instead of answering a request. */
public sealed interface Fault {
    /** An error in the registry's own JSON. */
    static Fault error(int status, int errorCode) {
        return json(status, "{\"error_code\":" + errorCode + ",\"message\":\"injected fault\"}");
    }

    /** Any JSON. */
    static Fault json(int status, String body) {
        return new Reply(status, Map.of("Content-Type", "application/vnd.schemaregistry.v1+json"), body);
    }

    /** A proxy's page. */
    static Fault html(int status) {
        return new Reply(status, Map.of("Content-Type", "text/html"), "<html><h1>" + status + "</h1></html>");
    }

    /** A redirect to the same path under another base URL. */
    static Fault redirectTo(String baseUrl) {
        return new Redirect(baseUrl);
    }

    /**
     * A fixed answer.
     *
     * @param status the HTTP status
     * @param headers the headers
     * @param body the body
     */
    record Reply(int status, Map<String, String> headers, String body) implements Fault {}

    /**
     * A redirect with the status 307.
     *
     * @param baseUrl what goes before the request's path
     */
    record Redirect(String baseUrl) implements Fault {}

    /** A connection that fails. A stall lasts until the registry is closed. */
    enum Connection implements Fault {
        /** No answer. */
        STALL,
        /** Headers, and then no body. */
        STALL_IN_BODY,
        /** Closed without an answer. */
        DROP
    }
}
