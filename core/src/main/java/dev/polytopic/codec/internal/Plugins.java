package dev.polytopic.codec.internal;

import dev.polytopic.schema.internal.Locations;
import dev.polytopic.validation.ValidationException;
import java.security.CodeSource;
import java.util.Comparator;
import java.util.HashMap;
import java.util.HashSet;
import java.util.Iterator;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.ServiceConfigurationError;
import java.util.ServiceLoader;
import java.util.Set;
import java.util.TreeMap;
import java.util.TreeSet;
import java.util.function.Function;
import java.util.stream.Collectors;

/** The plug-ins of one kind on the class path, as the thread's context class loader and Polytopic's own see it. */
public final class Plugins<T> {
    private static final ThreadLocal<Map<Class<?>, Plugins<?>>> REMEMBERED = new ThreadLocal<>();

    private final String plural;
    private final Function<T, String> nameOf;
    private final Map<String, T> byClassName = new TreeMap<>();
    private final Set<String> failures = new TreeSet<>();

    /** Looks for them now. One that cannot be loaded is left out, and named in {@link #failures}. */
    public Plugins(Class<T> kind, String plural, Function<T, String> nameOf) {
        this.plural = plural;
        this.nameOf = nameOf;
        Map<Class<?>, Plugins<?>> remembered = REMEMBERED.get();
        Plugins<?> earlier = remembered == null ? null : remembered.get(kind);
        if (earlier != null) {
            earlier.byClassName.values().forEach(plugin -> add(kind.cast(plugin)));
            failures.addAll(earlier.failures);
            return;
        }
        addAll(ServiceLoader.load(kind));
        addAll(ServiceLoader.load(kind, kind.getClassLoader()));
        if (remembered != null) {
            remembered.put(kind, new Plugins<>(this));
        }
    }

    private Plugins(Plugins<T> original) {
        plural = original.plural;
        nameOf = original.nameOf;
        byClassName.putAll(original.byClassName);
        failures.addAll(original.failures);
    }

    /** A time during which one thread's class path stays the same. */
    public interface Scope extends AutoCloseable {
        @Override
        void close();
    }

    /**
     * Lets this thread search for each kind only once, until it closes the scope. A search opens every jar, and work on a thousand topics
     * would make thousands.
     */
    public static Scope remember() {
        if (REMEMBERED.get() != null) {
            return () -> {};
        }
        REMEMBERED.set(new HashMap<>());
        return REMEMBERED::remove;
    }

    /** Does some work within such a scope. */
    public static void remembering(Runnable work) {
        Scope scope = remember();
        try (scope) {
            work.run();
        }
    }

    /** The jar or folder that a plug-in was loaded from. */
    public static String originOf(Object plugin) {
        CodeSource source = plugin.getClass().getProtectionDomain().getCodeSource();
        return source == null || source.getLocation() == null
                ? "an unknown location"
                : Locations.describe(Locations.of(source.getLocation().toString()));
    }

    /** Adds a plug-in, unless one of its class was already found. */
    public void add(T plugin) {
        byClassName.putIfAbsent(plugin.getClass().getName(), plugin);
    }

    public void remove(String className) {
        byClassName.remove(className);
    }

    /** All that were found, by name. */
    public List<T> all() {
        return byClassName.values().stream()
                .sorted(Comparator.comparing(nameOf))
                .toList();
    }

    /** All of a name, in any letter case. */
    public List<T> allNamed(String name) {
        return all().stream()
                .filter(plugin -> nameOf.apply(plugin).equalsIgnoreCase(name))
                .toList();
    }

    /**
     * The one of a name, in any letter case.
     *
     * @throws ValidationException if there is more than one
     */
    public Optional<T> named(String name) {
        List<T> matches = allNamed(name);
        if (matches.size() > 1) {
            throw new ValidationException(matches.stream()
                    .map(plugin -> plugin.getClass().getName() + " in " + originOf(plugin))
                    .collect(Collectors.joining(
                            " and ", "several " + plural + " are named " + name + ": ", "; keep one")));
        }
        return matches.stream().findFirst();
    }

    /** Describes the plug-ins that failed to load, for the end of an error message; empty if there are none. */
    public String failures() {
        return failures.isEmpty() ? "" : ". Could not be loaded: " + String.join("; ", failures);
    }

    private void addAll(ServiceLoader<T> loader) {
        Iterator<T> providers = loader.iterator();
        Set<String> seen = new HashSet<>();
        while (true) {
            try {
                if (!providers.hasNext()) {
                    return;
                }
                add(providers.next());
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
