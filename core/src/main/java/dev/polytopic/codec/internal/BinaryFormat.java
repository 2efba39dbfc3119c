package dev.polytopic.codec.internal;

import static java.nio.charset.StandardCharsets.US_ASCII;

import dev.polytopic.codec.Option;
import dev.polytopic.value.BadMessageException;
import dev.polytopic.value.Slice;
import java.util.Base64;
import java.util.HexFormat;
import java.util.Locale;
import java.util.UUID;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/** How text spells bytes. */
public enum BinaryFormat {
    BASE64,
    HEX;

    public static final Option<BinaryFormat> OPTION = Option.choice(
                    "binaryFormat",
                    BinaryFormat.class,
                    "How text spells bytes. By default base64, unless it looks like hex.")
            .perField();

    /** Real base64 of this length consists of only hex digits less than once in 10^14 times. */
    private static final int TELLING_DIGITS = 32;

    private static final Pattern BLANKS = Pattern.compile("\\s+");
    private static final Pattern HEX_PREFIX = Pattern.compile("^(?:\\\\x|0[xX])");
    private static final Pattern UUID = Pattern.compile("\\p{XDigit}{8}(?:-\\p{XDigit}{4}){3}-\\p{XDigit}{12}");
    private static final Pattern MIXED_DIGITS =
            Pattern.compile("(?:0[xX]|(?=\\d*+[a-fA-F])(?=[a-fA-F]*+\\d))\\p{XDigit}{" + TELLING_DIGITS + ",}+");

    /** Decodes text in the given format. The default is base64, and then text that looks like hex is refused. */
    public static byte[] decodeAs(@Nullable BinaryFormat format, String text) {
        if (format == null && isLikelyHex(text)) {
            throw BASE64.notOne(text).withHint("it looks like hex, so set binaryFormat to hex, or else to base64");
        }
        return (format == null ? BASE64 : format).decode(text);
    }

    /** A cheap pre-check: true for all text that looks like hex, and false for most base64. */
    public static boolean mayBeHex(Slice text) {
        int digits = 2;
        while (digits < Math.min(text.length(), TELLING_DIGITS)
                && (HexFormat.isHexDigit(text.array()[text.offset() + digits])
                        || text.array()[text.offset() + digits] == '-')) {
            digits++;
        }
        return digits == TELLING_DIGITS;
    }

    /** Reads standard or URL-safe base64, or digits that may follow {@code \x} or {@code 0x}, or be grouped as a UUID's. */
    public byte[] decode(String text) {
        String dense = BLANKS.matcher(text).replaceAll("");
        try {
            return this == BASE64
                    ? Base64.getDecoder().decode(dense.replace('-', '+').replace('_', '/'))
                    : HexFormat.of()
                            .parseHex(
                                    UUID.matcher(dense).matches()
                                            ? dense.replace("-", "")
                                            : HEX_PREFIX.matcher(dense).replaceFirst(""));
        } catch (IllegalArgumentException e) {
            throw notOne(text);
        }
    }

    /** Standard base64, or lower-case digits, as ASCII. */
    public byte[] encode(byte[] bytes) {
        return this == BASE64
                ? Base64.getEncoder().encode(bytes)
                : HexFormat.of().formatHex(bytes).getBytes(US_ASCII);
    }

    private static boolean isLikelyHex(String text) {
        return text.startsWith("\\x")
                || (text.length() >= TELLING_DIGITS
                        && (MIXED_DIGITS.matcher(text).matches()
                                || UUID.matcher(text).matches()));
    }

    private BadMessageException notOne(String text) {
        return new BadMessageException(
                BadMessageException.Kind.VALUE,
                "BINARY as " + name().toLowerCase(Locale.ROOT),
                BadMessageException.quote(text));
    }
}
