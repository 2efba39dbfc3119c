package dev.polytopic.internal.mask;

import dev.polytopic.codec.Option;
import dev.polytopic.format.Format;
import java.util.Locale;
import java.util.Map;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;

/** What is done to a masked field. */
public enum Mask {
    DROP,
    NULL,
    HASH;

    public static final Option<Mask> OPTION = Option.choice(
                    "mask", Mask.class, "As mask.path, removes a field, empties it or hashes it when reading.")
            .perField();
    public static final Option<String> KEY =
            Option.text("maskKey", "The secret of hash. Without it, the environment's POLYTOPIC_MASK_KEY is taken.");

    static final String KEY_VARIABLE = "POLYTOPIC_MASK_KEY";

    /** Copies the hash key from the driver's environment into the options, so that it reaches the executors. */
    public static Format withKeyFrom(Function<String, @Nullable String> environment, Format format) {
        if (format.options().containsKey(KEY.name())
                || format.options().entrySet().stream().noneMatch(Mask::asksForHash)) {
            return format;
        }
        String key = environment.apply(KEY_VARIABLE);
        return key == null ? format : format.withOption(KEY.name(), key);
    }

    private static boolean asksForHash(Map.Entry<String, String> option) {
        return option.getKey().split("\\.", 2)[0].equalsIgnoreCase(OPTION.name())
                && option.getValue().strip().equalsIgnoreCase(HASH.name());
    }

    @Override
    public String toString() {
        return name().toLowerCase(Locale.ROOT);
    }
}
