package dev.polytopic.embedded.registry;

import static java.nio.charset.StandardCharsets.UTF_8;

import com.sun.net.httpserver.HttpExchange;
import com.sun.net.httpserver.HttpServer;
import com.sun.net.httpserver.HttpsConfigurator;
import com.sun.net.httpserver.HttpsParameters;
import com.sun.net.httpserver.HttpsServer;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.net.URLEncoder;
import java.nio.file.Path;
import java.util.ArrayDeque;
import java.util.Deque;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Optional;
import java.util.TreeMap;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import javax.net.ssl.SSLContext;
import javax.net.ssl.SSLParameters;
import org.jspecify.annotations.Nullable;

/**
 * A test double of a schema registry, on loopback. Thread-safe. It parses no schema, and accepts all that look like one until it is
 * given a {@link CompatibilityRule}. Ids count from 1 in each context.
 *
 * <pre>{@code
 * try (EmbeddedRegistry registry = EmbeddedRegistry.start()) {
 *     int id = registry.register("orders-value", StoredSchema.of("AVRO", schemaText));
 *     Format format = Format.of("avro").withOption("framing", "confluent").withRegistry(RegistryConnection.to(registry.url()));
 * }
 * }</pre>
 */
public final class EmbeddedRegistry implements AutoCloseable {
    private static final String HOST = "127.0.0.1";
    private static final int MAX_REMEMBERED_REQUESTS = 10_000;

    private final HttpServer server;
    private final ExecutorService workers = Executors.newCachedThreadPool();
    private final Store store;
    private final RestApi api;
    private final Gate gate = new Gate();
    private final Deque<Request> requests = new ArrayDeque<>();
    private long requestCount;
    private @Nullable Fault fault;
    private long faultsLeft;

    private EmbeddedRegistry(HttpServer server, Store store) {
        this.server = server;
        this.store = store;
        this.api = new RestApi(store);
        server.setExecutor(workers);
        server.createContext("/", this::handle);
        server.start();
    }

    /** Starts an empty registry on a free port. */
    public static EmbeddedRegistry start() {
        return builder().start();
    }

    /** Settings for a registry with a port, a folder or TLS. */
    public static Builder builder() {
        return new Builder();
    }

    /** The base URL. */
    public String url() {
        return (server instanceof HttpsServer ? "https://" : "http://") + HOST + ":"
                + server.getAddress().getPort();
    }

    /** Adds a version without a request and without any check, unless the subject has it. Gives the schema's id. */
    public int register(String subject, StoredSchema schema) {
        return store.register(subject, schema);
    }

    /** The subjects, sorted. */
    public List<String> subjects() {
        return store.subjects();
    }

    /** A subject's versions, oldest first; none if there is no such subject. */
    public List<StoredSchema> versions(String subject) {
        return store.versions(subject);
    }

    /** Sets the rule for all subjects. */
    public void setCompatibility(CompatibilityRule rule) {
        api.setRule(rule);
    }

    /** Behaves like another vendor's registry from now on. At first it is Confluent's. */
    public void imitate(Vendor vendor) {
        api.setVendor(vendor);
    }

    /** Takes away the right to a subject, and to the schemas that no other subject has. */
    public void forbid(String subject) {
        api.forbid(subject);
    }

    /** Answers 401 from now on to requests without this Basic login. */
    public void requireBasic(String user, String password) {
        gate.require(Gate.basic(user, password));
    }

    /** Answers 401 from now on to requests without this bearer token. */
    public void requireBearer(String token) {
        gate.require("Bearer " + token);
    }

    /** Requires a token from the endpoint whose URL is returned. Calling it again revokes the tokens given so far. */
    public String requireOAuth(String clientId, String clientSecret) {
        gate.requireOAuth(Gate.basic(URLEncoder.encode(clientId, UTF_8), URLEncoder.encode(clientSecret, UTF_8)));
        return url() + Gate.TOKEN_PATH;
    }

    /** Meets every request with a fault, until {@link #recover}. */
    public void fail(Fault injected) {
        failNext(Long.MAX_VALUE, injected);
    }

    /** Meets the next few requests with a fault, instead of any earlier one. */
    public synchronized void failNext(long count, Fault injected) {
        fault = injected;
        faultsLeft = count;
    }

    /** Ends the injected fault. */
    public synchronized void recover() {
        faultsLeft = 0;
    }

    /** How many requests have arrived, whatever their answer. */
    public synchronized long requestCount() {
        return requestCount;
    }

    /** The last 10,000 requests, oldest first. */
    public synchronized List<Request> requests() {
        return List.copyOf(requests);
    }

    /** Stops the server and frees its folder. Closing twice does no harm. */
    @Override
    public void close() {
        server.stop(0);
        workers.shutdownNow();
        try {
            store.close();
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
    }

    private void handle(HttpExchange exchange) throws IOException {
        Map<String, String> headers = new TreeMap<>();
        exchange.getRequestHeaders()
                .forEach((name, values) -> headers.put(name.toLowerCase(Locale.ROOT), values.get(0)));
        Request request = new Request(
                exchange.getRequestMethod(),
                exchange.getRequestURI().toString(),
                Map.copyOf(headers),
                new String(exchange.getRequestBody().readAllBytes(), UTF_8));
        Fault outcome = receive(request).or(() -> gate.intercept(request)).orElseGet(() -> api.answer(request));
        if (outcome instanceof Fault.Reply reply) {
            send(exchange, reply);
        } else if (outcome instanceof Fault.Redirect redirect) {
            send(exchange, new Fault.Reply(307, Map.of("Location", redirect.baseUrl() + request.target()), ""));
        } else if (outcome == Fault.Connection.STALL_IN_BODY) {
            exchange.sendResponseHeaders(200, 0);
            exchange.getResponseBody().flush();
        } else if (outcome == Fault.Connection.DROP) {
            exchange.close();
        }
        // An exchange that is left open stalls, and holds no thread.
    }

    private synchronized Optional<Fault> receive(Request request) {
        requestCount++;
        requests.add(request);
        if (requests.size() > MAX_REMEMBERED_REQUESTS) {
            requests.remove();
        }
        return faultsLeft-- > 0 ? Optional.ofNullable(fault) : Optional.empty();
    }

    private static void send(HttpExchange exchange, Fault.Reply reply) throws IOException {
        try (exchange) {
            byte[] body = reply.body().getBytes(UTF_8);
            reply.headers().forEach(exchange.getResponseHeaders()::set);
            // On a connection that is kept, the JDK's server waits for a delayed acknowledgement before each body.
            exchange.getResponseHeaders().set("Connection", "close");
            exchange.sendResponseHeaders(reply.status(), body.length == 0 ? -1 : body.length);
            exchange.getResponseBody().write(body);
        }
    }

    /** The settings that are fixed once a registry runs. Not thread-safe. */
    public static final class Builder {
        private int port;
        private @Nullable Path folder;
        private @Nullable HttpsConfigurator tls;

        private Builder() {}

        /** Listens on this port, not on a free one. */
        public Builder port(int number) {
            port = number;
            return this;
        }

        /** Keeps the schemas in a folder, and starts with those that it holds. One registry at a time may use it. */
        public Builder dataFolder(Path dataFolder) {
            folder = dataFolder;
            return this;
        }

        /** Serves HTTPS. The context's certificate must name 127.0.0.1. */
        public Builder tls(SSLContext context) {
            tls = new HttpsConfigurator(context);
            return this;
        }

        /** Serves HTTPS only to clients whose certificate the context trusts. */
        public Builder mutualTls(SSLContext context) {
            tls = new HttpsConfigurator(context) {
                @Override
                public void configure(HttpsParameters connection) {
                    SSLParameters parameters = context.getDefaultSSLParameters();
                    parameters.setNeedClientAuth(true);
                    connection.setSSLParameters(parameters);
                }
            };
            return this;
        }

        /**
         * Starts the registry.
         *
         * @throws UncheckedIOException if the port or the folder is taken
         */
        public EmbeddedRegistry start() {
            try {
                Store store = new Store(folder);
                try {
                    return new EmbeddedRegistry(listen(), store);
                } catch (IOException | RuntimeException e) {
                    store.close();
                    throw e;
                }
            } catch (IOException e) {
                throw new UncheckedIOException("cannot start the embedded registry: " + e.getMessage(), e);
            }
        }

        private HttpServer listen() throws IOException {
            InetSocketAddress address =
                    new InetSocketAddress(InetAddress.getByAddress(new byte[] {127, 0, 0, 1}), port);
            if (tls == null) {
                return HttpServer.create(address, 0);
            }
            HttpsServer secure = HttpsServer.create(address, 0);
            secure.setHttpsConfigurator(tls);
            return secure;
        }
    }
}
