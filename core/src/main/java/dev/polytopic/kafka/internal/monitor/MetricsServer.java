package dev.polytopic.kafka.internal.monitor;

import static java.nio.charset.StandardCharsets.UTF_8;

import com.sun.net.httpserver.HttpExchange;
import com.sun.net.httpserver.HttpServer;
import java.io.IOException;
import java.net.HttpURLConnection;
import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.util.List;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;

/** Serves the series of all running queries at {@code /metrics} on loopback, in Prometheus's text format. */
public final class MetricsServer implements AutoCloseable {
    private static final String HOST = "127.0.0.1";
    private static final String PATH = "/metrics";
    private static final int THREADS = 4;
    private static final int NO_BODY = -1;

    private final HttpServer server;
    private final ExecutorService threads;

    /** Listens on a port, or with 0 on any that is free. */
    public MetricsServer(int port) throws IOException {
        server = HttpServer.create(new InetSocketAddress(InetAddress.getAllByName(HOST)[0], port), 0);
        threads = Executors.newFixedThreadPool(THREADS, Daemons.named("polytopic-metrics"));
        server.setExecutor(threads);
        server.createContext("/", MetricsServer::answer);
        server.start();
    }

    public String url() {
        return "http://" + HOST + ":" + server.getAddress().getPort() + PATH;
    }

    @Override
    public void close() {
        server.stop(0);
        threads.shutdownNow();
    }

    private static void answer(HttpExchange exchange) throws IOException {
        try (exchange) {
            if (!PATH.equals(exchange.getRequestURI().getPath())) {
                exchange.sendResponseHeaders(HttpURLConnection.HTTP_NOT_FOUND, NO_BODY);
            } else if (!exchange.getRequestMethod().equals("GET")) {
                exchange.getResponseHeaders().set("Allow", "GET");
                exchange.sendResponseHeaders(HttpURLConnection.HTTP_BAD_METHOD, NO_BODY);
            } else {
                byte[] body = textOf(QueryMonitor.allSeries()).getBytes(UTF_8);
                exchange.getResponseHeaders().set("Content-Type", "text/plain; version=0.0.4; charset=utf-8");
                exchange.sendResponseHeaders(HttpURLConnection.HTTP_OK, body.length);
                exchange.getResponseBody().write(body);
            }
        }
    }

    static String textOf(List<Series> all) {
        StringBuilder text = new StringBuilder();
        for (TopicMetric metric : TopicMetric.values()) {
            String name = "polytopic_" + metric.metricName();
            text.append("# HELP " + name + " " + metric.meaning() + "\n");
            text.append("# TYPE " + name + (metric.isCounter() ? " counter\n" : " gauge\n"));
            all.stream()
                    .filter(series -> series.metric() == metric)
                    .forEach(series -> text.append(name + "{query=" + quoted(series.query()) + ",topic="
                            + quoted(series.topic()) + "} " + series.value().get() + "\n"));
        }
        return text.toString();
    }

    private static String quoted(String label) {
        return '"' + label.replace("\\", "\\\\").replace("\"", "\\\"").replace("\n", "\\n") + '"';
    }
}
