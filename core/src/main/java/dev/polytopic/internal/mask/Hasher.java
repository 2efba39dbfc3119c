package dev.polytopic.internal.mask;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.security.GeneralSecurityException;
import java.util.HexFormat;
import javax.crypto.Mac;
import javax.crypto.spec.SecretKeySpec;

/** Gives the lower-case hex of HMAC-SHA-256. Each task has its own. */
public final class Hasher {
    private static final String ALGORITHM = "HmacSHA256";

    private final Mac mac;

    Hasher(String key) {
        try {
            mac = Mac.getInstance(ALGORITHM);
            mac.init(new SecretKeySpec(key.getBytes(UTF_8), ALGORITHM));
        } catch (GeneralSecurityException e) {
            throw new IllegalStateException("this JVM refuses " + ALGORITHM + " with the secret of maskKey", e);
        }
    }

    /** The hash of text in UTF-8. */
    public String of(String text) {
        byte[] bytes = text.getBytes(UTF_8);
        return of(bytes, 0, bytes.length);
    }

    /** The hash of some bytes. */
    public String of(byte[] bytes, int offset, int length) {
        mac.update(bytes, offset, length);
        return HexFormat.of().formatHex(mac.doFinal());
    }
}
