package dev.polytopic.model;

import dev.polytopic.codec.Option;
import dev.polytopic.connection.RegistryConnection;
import dev.polytopic.connection.Tls;
import dev.polytopic.schema.internal.Locations;
import java.net.URI;
import java.nio.file.Path;
import java.util.Optional;
import java.util.function.Function;
import java.util.function.UnaryOperator;
import org.snakeyaml.engine.v2.nodes.ScalarNode;

/** Reads the key {@code tls}, of a Kafka connection or of a registry. Paths start beside the model file. */
final class TlsSection {
    /** Who uses the settings. Kafka's client opens stores itself, and refuses one without its password. */
    enum Peer {
        KAFKA,
        REGISTRY
    }

    private static final RegistryConnection TRIAL = RegistryConnection.to("https://registry.invalid");

    private final Section section;
    private final URI modelFile;
    private final Peer peer;

    private TlsSection(Section section, URI modelFile, Peer peer) {
        this.section = section;
        this.modelFile = modelFile;
        this.peer = peer;
    }

    /** The settings under the key, which may also be {@code true} for the JVM's own. They are fit for the peer. */
    static Optional<Tls> read(Section owner, URI modelFile, Peer peer) {
        if (owner.node("tls").filter(ScalarNode.class::isInstance).isEmpty()) {
            return owner.section("tls", tls -> new TlsSection(tls, modelFile, peer).read());
        }
        return owner.text("tls")
                .flatMap(text ->
                        owner.at("tls").attempt(() -> Option.flag("tls", "").parse(text)))
                .filter(on -> on)
                .map(on -> Tls.defaultTrust());
    }

    private Optional<Tls> read() {
        // After a problem, carry on with default trust so that the client's key is checked too.
        Tls trust = trust().orElseGet(Tls::defaultTrust);
        boolean store = hasStore("keyStore");
        boolean pem = section.hasAny("certificateFile", "keyFile");
        Optional<String> keyPassword = section.text("keyPassword");
        UnaryOperator<Tls> unlocked =
                tls -> keyPassword.map(tls::withKeyPassword).orElse(tls);
        if (store && pem) {
            section.at("keyStore").add("keyStore and certificateFile are both set; keep one");
            return Optional.empty();
        }
        if (store) {
            String password = section.text(
                            peer == Peer.KAFKA ? section.required("keyStorePassword") : "keyStorePassword")
                    .orElse("");
            return step("keyStore", path -> unlocked.apply(trust.withKeyStore(store(path, "keyStore"), password)));
        }
        if (pem) {
            Optional<String> key = section.text("keyFile");
            return step(
                    "certificateFile",
                    chain -> unlocked.apply(trust.withPemKey(resolve(chain), resolve(key.orElse(chain)))));
        }
        return section.at("keyPassword").attempt(() -> unlocked.apply(trust));
    }

    private Optional<Tls> trust() {
        boolean pem = section.hasAny("caFile");
        if (!hasStore("trustStore")) {
            return pem ? step("caFile", path -> Tls.trustingPem(resolve(path))) : Optional.empty();
        }
        if (pem) {
            section.at("caFile").add("caFile and trustStore are both set; keep one");
        }
        Optional<String> password = section.text("trustStorePassword");
        return step(
                "trustStore",
                path -> password.isEmpty() && peer == Peer.KAFKA
                        ? Tls.trustingStore(Path.of(store(path, "trustStore")))
                        : Tls.trustingStore(store(path, "trustStore"), password.orElse("")));
    }

    /** For a registry, a password without its store is skipped. */
    private boolean hasStore(String key) {
        boolean hasPassword = section.hasAny(key + "Password");
        return section.hasAny(key) || (hasPassword && peer == Peer.KAFKA);
    }

    /** Builds settings from the path under a key, and reports any failure at that key. */
    private Optional<Tls> step(String key, Function<String, Tls> fromPath) {
        return section.text(section.required(key))
                .flatMap(path -> section.at(key).attempt(() -> {
                    Tls tls = fromPath.apply(path);
                    if (peer == Peer.REGISTRY) {
                        TRIAL.withTls(tls);
                    }
                    return tls;
                }));
    }

    private URI store(String path, String key) {
        return peer == Peer.KAFKA ? KafkaSection.localFile(modelFile, key, path).toUri() : resolve(path);
    }

    private URI resolve(String path) {
        return Locations.resolve(modelFile, path);
    }
}
