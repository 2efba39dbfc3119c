package dev.polytopic.connection;

import static java.nio.charset.StandardCharsets.ISO_8859_1;

import dev.polytopic.schema.SchemaSource;
import dev.polytopic.validation.ValidationException;
import java.io.ByteArrayInputStream;
import java.io.IOException;
import java.io.Serializable;
import java.security.GeneralSecurityException;
import java.security.InvalidKeyException;
import java.security.KeyFactory;
import java.security.KeyStore;
import java.security.PrivateKey;
import java.security.cert.Certificate;
import java.security.cert.CertificateFactory;
import java.security.spec.InvalidKeySpecException;
import java.security.spec.PKCS8EncodedKeySpec;
import java.util.ArrayList;
import java.util.Base64;
import java.util.Collections;
import java.util.List;
import java.util.Objects;
import java.util.function.Function;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import javax.crypto.Cipher;
import javax.crypto.EncryptedPrivateKeyInfo;
import javax.crypto.SecretKeyFactory;
import javax.crypto.spec.PBEKeySpec;
import javax.net.ssl.KeyManager;
import javax.net.ssl.KeyManagerFactory;
import javax.net.ssl.SSLContext;
import javax.net.ssl.TrustManager;
import javax.net.ssl.TrustManagerFactory;
import org.jspecify.annotations.Nullable;

/** TLS settings with their stores in memory, so that a registry client works on executors that lack the files. */
record LoadedTls(@Nullable Material trusted, @Nullable Material identity) implements Serializable {
    static final LoadedTls DEFAULT = new LoadedTls(null, null);

    private static final Pattern PEM_KEY = Pattern.compile("-----BEGIN (ENCRYPTED )?PRIVATE KEY-----([^-]+)-----END");
    private static final Pattern PEM_CERTIFICATE = Pattern.compile("-----BEGIN CERTIFICATE-----([^-]+)-----END");

    /** Reads and checks what the settings name. */
    static LoadedTls of(Tls settings) {
        return DEFAULT.with(settings);
    }

    /** These settings, overridden by the parts that the others set. */
    LoadedTls with(Tls others) {
        return new LoadedTls(
                others.trusted()
                        .map(source -> load(source, null, material -> new LoadedTls(material, null)))
                        .orElse(trusted),
                others.identity()
                        .map(source -> load(
                                source, others.keyPassword().orElse(null), material -> new LoadedTls(null, material)))
                        .orElse(identity));
    }

    private static Material load(Tls.Source source, @Nullable String keyPassword, Function<Material, LoadedTls> alone) {
        Material material = Material.of(source, keyPassword);
        try {
            alone.apply(material).toContext();
            return material;
        } catch (ValidationException e) {
            throw Tls.unusable(source, String.valueOf(e.getMessage()));
        }
    }

    SSLContext toContext() {
        try {
            SSLContext context = SSLContext.getInstance("TLS");
            context.init(
                    identity == null ? null : keyManagers(identity),
                    trusted == null ? null : trustManagers(trusted),
                    null);
            return context;
        } catch (GeneralSecurityException | IOException | IllegalArgumentException e) {
            throw new ValidationException(
                    Objects.requireNonNullElse(e.getMessage(), "it is not in the expected format"));
        }
    }

    private static TrustManager[] trustManagers(Material material) throws GeneralSecurityException, IOException {
        KeyStore store = material.open();
        if (material.password() == null) {
            for (Certificate certificate : certificates(material.content())) {
                store.setCertificateEntry("trusted" + store.size(), certificate);
            }
        }
        if (store.size() == 0) {
            throw new GeneralSecurityException("it holds no certificate, or needs a password");
        }
        TrustManagerFactory factory = TrustManagerFactory.getInstance(TrustManagerFactory.getDefaultAlgorithm());
        factory.init(store);
        return factory.getTrustManagers();
    }

    private static KeyManager[] keyManagers(Material material) throws GeneralSecurityException, IOException {
        KeyStore store = material.open();
        char[] password = Objects.requireNonNullElse(
                        material.keyPassword(), Objects.requireNonNullElse(material.password(), ""))
                .toCharArray();
        if (material.password() == null) {
            Certificate[] chain = certificates(material.content());
            store.setKeyEntry(
                    "client",
                    privateKey(material.content(), chain[0].getPublicKey().getAlgorithm(), password),
                    password,
                    chain);
        }
        boolean hasKey = false;
        for (String alias : Collections.list(store.aliases())) {
            hasKey |= store.isKeyEntry(alias);
        }
        if (!hasKey) {
            throw new GeneralSecurityException("it holds no private key");
        }
        KeyManagerFactory factory = KeyManagerFactory.getInstance(KeyManagerFactory.getDefaultAlgorithm());
        factory.init(store, password);
        return factory.getKeyManagers();
    }

    private static Certificate[] certificates(String pem) throws GeneralSecurityException {
        List<Certificate> found = new ArrayList<>();
        Matcher block = PEM_CERTIFICATE.matcher(pem);
        while (block.find()) {
            found.add(CertificateFactory.getInstance("X.509")
                    .generateCertificate(
                            new ByteArrayInputStream(Base64.getMimeDecoder().decode(block.group(1)))));
        }
        if (found.isEmpty()) {
            throw new GeneralSecurityException("found no PEM certificate");
        }
        return found.toArray(Certificate[]::new);
    }

    private static PrivateKey privateKey(String pem, String algorithm, char[] password)
            throws GeneralSecurityException, IOException {
        Matcher block = PEM_KEY.matcher(pem);
        if (!block.find()) {
            throw new GeneralSecurityException("found no PKCS #8 key");
        }
        byte[] key = Base64.getMimeDecoder().decode(block.group(2));
        return KeyFactory.getInstance(algorithm)
                .generatePrivate(block.group(1) == null ? new PKCS8EncodedKeySpec(key) : decrypted(key, password));
    }

    private static PKCS8EncodedKeySpec decrypted(byte[] key, char[] password)
            throws GeneralSecurityException, IOException {
        EncryptedPrivateKeyInfo encrypted = new EncryptedPrivateKeyInfo(key);
        // OpenSSL's usual scheme, PBES2, names its cipher in its parameters.
        String scheme = encrypted.getAlgName().startsWith("PBEWith")
                ? encrypted.getAlgName()
                : String.valueOf(encrypted.getAlgParameters());
        Cipher cipher = Cipher.getInstance(scheme);
        try {
            cipher.init(
                    Cipher.DECRYPT_MODE,
                    SecretKeyFactory.getInstance(scheme).generateSecret(new PBEKeySpec(password)),
                    encrypted.getAlgParameters());
            return encrypted.getKeySpec(cipher);
        } catch (InvalidKeySpecException | InvalidKeyException e) {
            throw new GeneralSecurityException("the key is encrypted, and keyPassword is missing or wrong", e);
        }
    }

    @Override
    public String toString() {
        return identity == null ? "TLS" : "mutual TLS";
    }

    /** A file's bytes as a string of one byte a character: a key store with its password, or PEM without one. */
    record Material(
            String content,
            @Nullable String password,
            @Nullable String keyPassword) implements Serializable {
        static Material of(Tls.Source source, @Nullable String keyPassword) {
            if (source instanceof Tls.Store store) {
                String content = new String(SchemaSource.at(store.location()).toBytes(), ISO_8859_1);
                return new Material(content, Objects.requireNonNullElse(store.password(), ""), keyPassword);
            }
            Tls.Pem pem = (Tls.Pem) source;
            return new Material(
                    pem.certificates().equals(pem.key()) ? pem.key() : pem.certificates() + "\n" + pem.key(),
                    null,
                    keyPassword);
        }

        /** The store, or an empty one for PEM. */
        KeyStore open() throws GeneralSecurityException, IOException {
            // The JDK's PKCS #12 store reads JKS too.
            KeyStore store = KeyStore.getInstance("PKCS12");
            if (password == null) {
                store.load(null, null);
            } else {
                store.load(
                        new ByteArrayInputStream(content.getBytes(ISO_8859_1)),
                        password.isEmpty() ? null : password.toCharArray());
            }
            return store;
        }
    }
}
