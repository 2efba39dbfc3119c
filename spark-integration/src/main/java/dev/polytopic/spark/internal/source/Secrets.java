package dev.polytopic.spark.internal.source;

import dev.polytopic.model.internal.ModelOption;
import dev.polytopic.spark.internal.catalyst.Catalyst;
import dev.polytopic.spark.internal.options.OptionTable;
import dev.polytopic.spark.internal.options.Options;
import dev.polytopic.validation.ValidationException;
import java.util.HashMap;
import java.util.Locale;
import java.util.Map;
import java.util.Objects;
import java.util.UUID;
import java.util.concurrent.ConcurrentHashMap;
import java.util.regex.Pattern;
import org.apache.spark.sql.SparkSession;
import org.apache.spark.sql.internal.SQLConf;
import org.apache.spark.sql.util.CaseInsensitiveStringMap;

/** Keeps secret options out of Spark's plans and logs. By itself, Spark redacts only those named like a password. */
public final class Secrets {
    private static final String REDACTION = "spark.sql.redaction.options.regex";
    private static final Pattern SECRET_NAME =
            Pattern.compile("(?i)secret|password|token|jaas|keystore\\.key|private|user\\.info|credential|maskKey");
    private static final Pattern URL_WITH_LOGIN = Pattern.compile("://[^\\s@?]*+[@?]");
    private static final Pattern MODEL_WITH_SERVER = Pattern.compile("connection|registry|(?i:maskKey)");
    private static final Pattern STAND_IN = Pattern.compile("\\(hidden [-0-9a-f]{36}\\)");

    // Never evicted, since a copy of a placeholder may be anywhere. A secret that is set again reuses its placeholder.
    private static final Map<String, Secret> BY_STAND_IN = new ConcurrentHashMap<>();
    private static final Map<Secret, String> STAND_INS = new ConcurrentHashMap<>();

    /** A secret is restored only for the option that it was set on, since another option's error might quote it. */
    private record Secret(String option, String text) {}

    private Secrets() {}

    /** A source's options with their secrets restored for us, and redacted from Spark's plans. */
    public static Options optionsOf(Map<String, String> given) {
        Options options = new Options(
                revealed(given instanceof CaseInsensitiveStringMap anyCase ? anyCase.asCaseSensitiveMap() : given));
        redact(options.given());
        return options;
    }

    /** Spark prints a source's options in plans and logs unless they match a pattern, which this extends. */
    private static synchronized void redact(Map<String, String> options) {
        SQLConf session = SparkSession.active().sessionState().conf();
        options.forEach((name, value) -> {
            String more = "|(?i:^" + Pattern.quote(name.toLowerCase(Locale.ROOT)) + "$)";
            if (mayBeIn(name, value) && !session.getConfString(REDACTION).contains(more)) {
                session.setConfString(REDACTION, session.getConfString(REDACTION) + more);
            }
        });
    }

    /**
     * The session's settings under a prefix, with the prefix removed. Spark copies settings to every job, and so to its
     * event log, ignoring the redaction pattern. So each secret is replaced in the session by a placeholder.
     */
    static Map<String, String> takeSettingsUnder(String prefix) {
        Map<String, String> settings = Catalyst.settingsUnder(prefix);
        settings.forEach((name, value) -> {
            if (mayBeIn(name, value) && !STAND_IN.matcher(value).matches()) {
                Secret secret = new Secret(name, value);
                String standIn = STAND_INS.computeIfAbsent(secret, absent -> "(hidden " + UUID.randomUUID() + ")");
                BY_STAND_IN.put(standIn, secret);
                SQLConf.get().setConfString(prefix + name, standIn);
            }
        });
        return revealed(settings);
    }

    /** The non-null options, with each placeholder replaced by its secret. */
    static Map<String, String> revealed(Map<String, String> options) {
        Map<String, String> plain = new HashMap<>(options);
        plain.values().removeIf(Objects::isNull);
        plain.replaceAll((name, value) -> {
            Secret secret = BY_STAND_IN.get(value);
            if (STAND_IN.matcher(value).matches()
                    && (secret == null || !secret.option().equalsIgnoreCase(name))) {
                throw new ValidationException(
                        "option " + name + " holds another " + (secret == null ? "application" : "option")
                                + "'s stand-in for a secret; set the secret itself");
            }
            return secret == null ? value : secret.text();
        });
        return plain;
    }

    private static boolean mayBeIn(String name, String value) {
        return SECRET_NAME.matcher(name).find()
                || URL_WITH_LOGIN.matcher(value).find()
                || (name.equalsIgnoreCase(OptionTable.MODEL.name())
                        && ModelOption.isText(value)
                        && MODEL_WITH_SERVER.matcher(value).find());
    }
}
