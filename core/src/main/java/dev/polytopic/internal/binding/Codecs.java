package dev.polytopic.internal.binding;

import dev.polytopic.codec.Codec;
import dev.polytopic.schema.internal.Locations;
import dev.polytopic.validation.ValidationException;
import dev.polytopic.validation.internal.NameSuggestions;
import dev.polytopic.value.BadMessageException;
import java.security.CodeSource;
import java.util.Comparator;
import java.util.HashSet;
import java.util.Iterator;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.ServiceConfigurationError;
import java.util.ServiceLoader;
import java.util.Set;
import java.util.TreeMap;
import java.util.TreeSet;
import java.util.regex.Pattern;
import java.util.stream.Collectors;

/** The codecs on the class path, as the thread's context class loader and Polytopic's own see it. */
public final class Codecs {
    private static final List<String> OURS = List.of("avro", "csv", "json", "msgpack", "protobuf", "xml");

    private static final Pattern OUR_CLASSES = Pattern.compile("dev\\.polytopic\\.(\\w+\\.)?internal\\.");
    private static final String OUR_MSGPACK = "dev.polytopic.msgpack.internal.MessagePackCodec";

    private final Map<String, Codec> byClassName = new TreeMap<>();
    private final Set<String> failures = new TreeSet<>();

    private Codecs() {}

    /** Looks for codecs now. One that cannot be loaded is left out, and named when a look-up fails. */
    public static Codecs discover() {
        Codecs codecs = new Codecs();
        codecs.addAll(ServiceLoader.load(Codec.class));
        codecs.addAll(ServiceLoader.load(Codec.class, Codec.class.getClassLoader()));
        // Users had codecs of this name before Polytopic did, and theirs still hold.
        if (codecs.all().stream()
                        .filter(codec -> codec.name().equalsIgnoreCase("msgpack"))
                        .count()
                > 1) {
            codecs.byClassName.remove(OUR_MSGPACK);
        }
        return codecs;
    }

    /** The jar or folder that a codec was loaded from. */
    public static String originOf(Codec codec) {
        CodeSource source = codec.getClass().getProtectionDomain().getCodeSource();
        return source == null || source.getLocation() == null
                ? "an unknown place"
                : Locations.describe(Locations.of(source.getLocation().toString()));
    }

    /** All that were found, by name. */
    public List<Codec> all() {
        return byClassName.values().stream()
                .sorted(Comparator.comparing(Codec::name))
                .toList();
    }

    /**
     * The codec of a name, in any letter case.
     *
     * @throws ValidationException if there is none, or more than one
     */
    public Codec named(String name) {
        List<Codec> matches = all().stream()
                .filter(codec -> codec.name().equalsIgnoreCase(name))
                .toList();
        if (matches.isEmpty()) {
            throw new ValidationException(unknown(name));
        }
        if (matches.size() > 1) {
            throw new ValidationException(matches.stream()
                    .map(codec -> codec.getClass().getName() + " in " + originOf(codec))
                    .collect(Collectors.joining(" and ", "several codecs are named " + name + ": ", "; keep one")));
        }
        return matches.get(0);
    }

    /** Whether a name leads to a codec of Polytopic's own. */
    boolean isOurs(String name) {
        return byClassName.values().stream()
                .filter(codec -> codec.name().equalsIgnoreCase(name))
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
                + (failures.isEmpty() ? "" : ". Could not be loaded: " + String.join("; ", failures));
    }

    private void addAll(ServiceLoader<Codec> loader) {
        Iterator<Codec> providers = loader.iterator();
        Set<String> seen = new HashSet<>();
        while (true) {
            try {
                if (!providers.hasNext()) {
                    return;
                }
                Codec codec = providers.next();
                byClassName.putIfAbsent(codec.getClass().getName(), codec);
            } catch (ServiceConfigurationError | LinkageError e) {
                String failure = e.getMessage() + (e.getCause() == null ? "" : " (" + e.getCause() + ")");
                failures.add(failure);
                if (!seen.add(failure)) {
                    return; // The loader only tries to move past a failure, and here it has not.
                }
            }
        }
    }
}
