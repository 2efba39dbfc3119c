package dev.polytopic.embedded;

import java.io.IOException;
import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.net.ServerSocket;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Properties;
import java.util.function.Function;
import java.util.stream.Collectors;

/** A broker's listeners and properties. Its clients' ports are chosen once, so that they survive a restart. */
final class BrokerSettings {
    static final String PLAINTEXT = "PLAINTEXT";

    private static final String HOST = "127.0.0.1";
    private static final String CONTROLLER = "CONTROLLER";
    private static final Map<String, String> DEFAULTS = Map.ofEntries(
            Map.entry("process.roles", "broker,controller"),
            Map.entry("node.id", "1"),
            Map.entry("controller.listener.names", CONTROLLER),
            Map.entry("inter.broker.listener.name", PLAINTEXT),
            Map.entry("auto.create.topics.enable", "false"),
            Map.entry("offsets.topic.replication.factor", "1"),
            Map.entry("offsets.topic.num.partitions", "1"),
            Map.entry("transaction.state.log.replication.factor", "1"),
            Map.entry("transaction.state.log.min.isr", "1"),
            Map.entry("transaction.state.log.num.partitions", "1"),
            Map.entry("share.coordinator.state.topic.replication.factor", "1"),
            Map.entry("share.coordinator.state.topic.min.isr", "1"),
            Map.entry("share.coordinator.state.topic.num.partitions", "1"),
            Map.entry("group.initial.rebalance.delay.ms", "0"),
            // The controller would hold back each new topic for 25 ms, in case more follow.
            Map.entry("controller.quorum.append.linger.ms", "0"),
            // A start waits for a few heartbeats, and a start after a crash for the old session to end.
            Map.entry("broker.heartbeat.interval.ms", "250"),
            Map.entry("broker.session.timeout.ms", "6000"),
            Map.entry("log.cleaner.dedupe.buffer.size", "2097152"),
            Map.entry("num.network.threads", "2"),
            Map.entry("num.io.threads", "2"),
            Map.entry("background.threads", "2"));

    private final Map<String, Listener> listeners = new LinkedHashMap<>();
    private final Map<String, String> overrides;

    BrokerSettings(int port, Map<String, String> protocolsByListener, Map<String, String> overrides) {
        this.overrides = Map.copyOf(overrides);
        listeners.put(PLAINTEXT, new Listener(PLAINTEXT, PLAINTEXT, port == 0 ? freePort() : port));
        protocolsByListener.forEach((name, protocol) -> listeners.put(name, new Listener(name, protocol, freePort())));
    }

    String addressOf(String name) {
        Listener listener = listeners.get(name);
        if (listener == null) {
            throw new IllegalArgumentException("no listener is named " + name + "; there are " + listeners.keySet());
        }
        return listener.address();
    }

    /** The properties for one start. Fails if a port is taken, which Kafka would only report after seconds. */
    Properties toProperties(Path topicsFolder) {
        listeners.values().forEach(listener -> probe(listener.port()));
        Listener controller = new Listener(CONTROLLER, PLAINTEXT, freePort());
        List<Listener> all = new ArrayList<>(listeners.values());
        all.add(controller);

        Properties properties = new Properties();
        properties.putAll(DEFAULTS);
        properties.put("log.dirs", topicsFolder.toString());
        properties.put("controller.quorum.voters", "1@" + controller.address());
        properties.put("listeners", join(all, listener -> listener.name() + "://" + listener.address()));
        properties.put(
                "listener.security.protocol.map", join(all, listener -> listener.name() + ":" + listener.protocol()));
        properties.putAll(overrides);
        return properties;
    }

    private static String join(List<Listener> all, Function<Listener, String> text) {
        return all.stream().map(text).collect(Collectors.joining(","));
    }

    private int freePort() {
        int port = probe(0);
        return listeners.values().stream().anyMatch(listener -> listener.port() == port) ? freePort() : port;
    }

    private static int probe(int port) {
        try (ServerSocket socket = new ServerSocket()) {
            socket.bind(new InetSocketAddress(InetAddress.getAllByName(HOST)[0], port));
            return socket.getLocalPort();
        } catch (IOException e) {
            throw new IllegalStateException(
                    "port " + port + " is taken or not allowed (" + e.getMessage() + "); choose another port", e);
        }
    }

    private record Listener(String name, String protocol, int port) {
        String address() {
            return HOST + ":" + port;
        }
    }
}
