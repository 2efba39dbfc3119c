package dev.polytopic.internal.binding;

import dev.polytopic.codec.Codec;
import dev.polytopic.codec.internal.Plugins;
import dev.polytopic.format.Format;
import dev.polytopic.internal.framing.CloudEventsFraming;
import dev.polytopic.registry.Framings;
import dev.polytopic.registry.internal.FramingOptions;
import dev.polytopic.validation.ValidationException;
import dev.polytopic.validation.internal.NameSuggestions;
import dev.polytopic.value.BadMessageException;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.regex.Pattern;

/** The codecs on the class path, as the thread's context class loader and Polytopic's own see it. */
public final class Codecs {
    private static final List<String> OURS = List.of("avro", "cbor", "csv", "json", "msgpack", "protobuf", "xml");

    private static final Pattern OUR_CLASSES = Pattern.compile("dev\\.polytopic\\.(\\w+\\.)?internal\\.");
    /** We added these codecs after the first release, so a user's codec of the same name takes precedence. */
    private static final Map<String, String> YIELDING = Map.of(
            "msgpack",
            "dev.polytopic.msgpack.internal.MessagePackCodec",
            "cbor",
            "dev.polytopic.cbor.internal.CborCodec");

    private final Plugins<Codec> plugins = new Plugins<>(Codec.class, "codecs", Codec::name);

    private Codecs() {}

    /** Looks for codecs now. One that cannot be loaded is left out, and named when a look-up fails. */
    public static Codecs discover() {
        Codecs codecs = new Codecs();
        YIELDING.forEach((name, ours) -> {
            if (codecs.plugins.allNamed(name).size() > 1) {
                codecs.plugins.remove(ours);
            }
        });
        return codecs;
    }

    /** The jar or folder that a codec was loaded from. */
    public static String originOf(Codec codec) {
        return Plugins.originOf(codec);
    }

    /** All that were found, by name. */
    public List<Codec> all() {
        return plugins.all();
    }

    /**
     * The codec of a name, in any letter case.
     *
     * @throws ValidationException if there is none, or more than one
     */
    public Codec named(String name) {
        return plugins.named(name).orElseThrow(() -> new ValidationException(unknown(name)));
    }

    /** The codec of a format. One that has no option {@code framing} still takes CloudEvents. */
    public Codec of(Format format) {
        Codec codec = named(format.codec());
        return Framings.declaredIn(format.options()).orElse(null) instanceof CloudEventsFraming events
                        && codec.options().stream()
                                .noneMatch(option -> option.name().equalsIgnoreCase(FramingOptions.FRAMING))
                ? events.around(codec)
                : codec;
    }

    /** Whether a name leads to a codec of Polytopic's own. */
    boolean isOurs(String name) {
        return plugins.allNamed(name).stream()
                .allMatch(
                        codec -> OUR_CLASSES.matcher(codec.getClass().getName()).lookingAt());
    }

    private String unknown(String name) {
        String lowerCase = name.toLowerCase(Locale.ROOT);
        String advice = OURS.contains(lowerCase)
                ? "Add dev.polytopic:polytopic-codec-" + lowerCase + " to the class path"
                : "Any other codec needs its jar on the class path, as with --jars";
        return "unknown codec " + BadMessageException.quote(name)
                + NameSuggestions.advice(
                        name, all().stream().map(Codec::name).distinct().toList())
                + ". " + advice + "; a fat jar must merge the files in META-INF/services"
                + plugins.failures();
    }
}
