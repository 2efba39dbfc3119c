package dev.polytopic.connection;

import dev.polytopic.validation.ValidationException;
import java.nio.file.Path;
import java.util.Map;
import java.util.TreeMap;

/**
 * Whom to trust over TLS and, for mutual TLS, who the client is; for {@link KafkaConnection#withTls}. Immutable.
 * {@link #toString()} shows no secret. The broker's host name is always checked against its certificate.
 *
 * <p>PEM is held as text, so it travels to executors. A JKS or PKCS #12 store is held as a path, where every executor
 * must find it too.
 */
public final class KafkaTls {
    private static final String TRUST = "ssl.truststore.";
    private static final String IDENTITY = "ssl.keystore.";
    private static final String KEY_PASSWORD = "ssl.key.password";

    private final Map<String, String> trust;
    private final Map<String, String> identity;

    private KafkaTls(Map<String, String> trust, Map<String, String> identity) {
        this.trust = trust;
        this.identity = identity;
    }

    /** Trusts the authorities that the JVM trusts. */
    public static KafkaTls defaultTrust() {
        return new KafkaTls(Map.of(), Map.of());
    }

    /** Trusts the certificates of a JKS store that is read without a password. */
    public static KafkaTls trustingStore(Path store) {
        return new KafkaTls(Map.of(TRUST + "location", store.toString()), Map.of());
    }

    /** Trusts the certificates of a JKS or PKCS #12 store. */
    public static KafkaTls trustingStore(Path store, String password) {
        return new KafkaTls(Map.of(TRUST + "location", store.toString(), TRUST + "password", password), Map.of());
    }

    /**
     * Trusts the certificates of a PEM text.
     *
     * @throws ValidationException if it has none
     */
    public static KafkaTls trustingPem(String certificates) {
        requireCertificate(certificates);
        return new KafkaTls(Map.of(TRUST + "type", "PEM", TRUST + "certificates", certificates), Map.of());
    }

    /** These settings with the client's key and certificate from a JKS or PKCS #12 store. */
    public KafkaTls withKeyStore(Path store, String password) {
        return new KafkaTls(trust, Map.of(IDENTITY + "location", store.toString(), IDENTITY + "password", password));
    }

    /**
     * These settings with the client's certificate chain and PKCS #8 private key, as PEM texts.
     *
     * @throws ValidationException if either is something else
     */
    public KafkaTls withPemKey(String certificateChain, String privateKey) {
        requireCertificate(certificateChain);
        if (!privateKey.contains("-BEGIN PRIVATE KEY-") && !privateKey.contains("-BEGIN ENCRYPTED PRIVATE KEY-")) {
            throw new ValidationException("expected a PKCS #8 key, which starts with BEGIN PRIVATE KEY;"
                    + " convert another kind with `openssl pkcs8 -topk8 -nocrypt`");
        }
        return new KafkaTls(
                trust,
                Map.of(
                        IDENTITY + "type", "PEM",
                        IDENTITY + "certificate.chain", certificateChain,
                        IDENTITY + "key", privateKey));
    }

    /**
     * These settings with the password of the key itself: of an encrypted PEM key, or where it is not the store's.
     *
     * @throws ValidationException if no key was given before
     */
    public KafkaTls withKeyPassword(String password) {
        if (identity.isEmpty()) {
            throw new ValidationException("a key's password needs a key; give a key store or a PEM key first");
        }
        Map<String, String> changed = new TreeMap<>(identity);
        changed.put(KEY_PASSWORD, password);
        return new KafkaTls(trust, changed);
    }

    /** Replaces whole groups of properties, since Kafka refuses a mixture of a store and PEM. */
    void applyTo(Map<String, String> client) {
        if (!trust.isEmpty()) {
            client.keySet().removeIf(name -> name.startsWith(TRUST));
        }
        if (!identity.isEmpty()) {
            client.keySet().removeIf(name -> name.startsWith(IDENTITY) || name.equals(KEY_PASSWORD));
        }
        client.putAll(trust);
        client.putAll(identity);
    }

    private static void requireCertificate(String pem) {
        if (!pem.contains("-BEGIN CERTIFICATE-")) {
            throw new ValidationException("expected PEM text with a BEGIN CERTIFICATE line");
        }
    }

    @Override
    public String toString() {
        return identity.isEmpty() ? "TLS" : "mutual TLS";
    }
}
