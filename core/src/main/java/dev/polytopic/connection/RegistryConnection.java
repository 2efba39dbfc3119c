package dev.polytopic.connection;

import java.io.Serializable;
import java.net.URI;
import java.util.List;
import java.util.stream.Stream;

/** How to reach a schema registry. Immutable. */
public final class RegistryConnection implements Serializable {
    private static final long serialVersionUID = 1;

    private final String urls;

    private RegistryConnection(String urls) {
        this.urls = urls;
    }

    /** A connection to one URL, or to several separated by commas. */
    public static RegistryConnection to(String urls) {
        return new RegistryConnection(urls);
    }

    /** The URLs, in the order in which they are tried. */
    public List<URI> urls() {
        return Stream.of(urls.split(",")).map(String::strip).map(URI::create).toList();
    }
}
