package dev.polytopic.connection;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.io.DataInputStream;
import java.io.IOException;
import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.net.Proxy;
import java.net.Socket;
import java.nio.ByteBuffer;
import java.util.ArrayList;
import java.util.List;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/**
 * Probes one broker address with a plain socket, to give a precise error. Kafka's client treats a closed port or a
 * listener of another protocol as a transient failure, and keeps retrying. The probe sends no credentials.
 */
record KafkaListener(InetSocketAddress address, int timeoutMillis) {
    private static final Pattern ADDRESS = Pattern.compile("(?:[\\w.-]+://)?\\[?([\\w.%:-]+)]?:(\\d{1,5})");
    private static final short SASL_HANDSHAKE = 17;
    private static final short UNSUPPORTED_SASL_MECHANISM = 33;
    private static final int CORRELATION_ID = 0x706f6c79;
    private static final int TLS_ALERT = 0x1503;

    /** What a listener speaks. */
    enum Protocol {
        PLAINTEXT,
        SASL_PLAINTEXT,
        TLS,
        HTTP,
        UNKNOWN
    }

    /** The first of some {@code host:port} that accepts a connection. The timeout is divided among the attempts. */
    static KafkaListener firstReachable(String servers, int timeoutMillis) throws IOException {
        List<InetSocketAddress> named = new ArrayList<>();
        for (String server : servers.split(",", -1)) {
            if (!server.isBlank()) {
                named.add(parse(server.strip()));
            }
        }
        IOException failure = new IOException("no broker is named");
        for (InetSocketAddress server : named) {
            try {
                return reach(server, timeoutMillis / named.size());
            } catch (IOException e) {
                failure = e;
            }
        }
        throw failure;
    }

    /** Starts a SASL handshake in plaintext. Each kind of listener responds differently, which reveals its protocol. */
    Protocol protocol(String mechanism) {
        try (Socket socket = connect()) {
            socket.getOutputStream().write(handshake(mechanism));
            DataInputStream in = new DataInputStream(socket.getInputStream());
            int start = in.readInt();
            if (start >>> 16 == TLS_ALERT) {
                return Protocol.TLS;
            }
            if (start == ByteBuffer.wrap("HTTP".getBytes(UTF_8)).getInt()) {
                return Protocol.HTTP;
            }
            if (in.readInt() != CORRELATION_ID) {
                return Protocol.UNKNOWN;
            }
            short error = in.readShort();
            return error == 0 || error == UNSUPPORTED_SASL_MECHANISM ? Protocol.SASL_PLAINTEXT : Protocol.PLAINTEXT;
        } catch (IOException e) {
            return Protocol.UNKNOWN;
        }
    }

    private static InetSocketAddress parse(String server) throws IOException {
        Matcher parts = ADDRESS.matcher(server);
        if (!parts.matches() || Integer.parseInt(parts.group(2)) > 65_535) {
            throw new IOException("expected host:port, found \"" + server + "\"");
        }
        return InetSocketAddress.createUnresolved(parts.group(1), Integer.parseInt(parts.group(2)));
    }

    private static KafkaListener reach(InetSocketAddress server, int timeoutMillis) throws IOException {
        InetAddress[] hosts = InetAddress.getAllByName(server.getHostString());
        IOException failure = new IOException("the host has no address");
        for (InetAddress host : hosts) {
            KafkaListener listener = new KafkaListener(
                    new InetSocketAddress(host, server.getPort()), Math.max(1, timeoutMillis / hosts.length));
            try {
                listener.connect().close();
                return listener;
            } catch (IOException e) {
                failure = e;
            }
        }
        throw failure;
    }

    private Socket connect() throws IOException {
        // Kafka's client uses no proxy, so neither may this.
        Socket socket = new Socket(Proxy.NO_PROXY);
        try {
            socket.connect(address, timeoutMillis);
            socket.setSoTimeout(timeoutMillis);
            return socket;
        } catch (IOException e) {
            socket.close();
            throw e;
        }
    }

    /** Version 1 of the request: size, key, version, correlation id, client id, mechanism. */
    private static byte[] handshake(String mechanism) {
        byte[] client = "polytopic-check".getBytes(UTF_8);
        byte[] name = mechanism.getBytes(UTF_8);
        int size = 12 + client.length + name.length;
        return ByteBuffer.allocate(Integer.BYTES + size)
                .putInt(size)
                .putShort(SASL_HANDSHAKE)
                .putShort((short) 1)
                .putInt(CORRELATION_ID)
                .putShort((short) client.length)
                .put(client)
                .putShort((short) name.length)
                .put(name)
                .array();
    }
}
