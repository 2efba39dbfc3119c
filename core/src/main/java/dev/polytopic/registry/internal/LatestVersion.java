package dev.polytopic.registry.internal;

import dev.polytopic.value.BadMessageException;
import java.util.List;
import java.util.Optional;

/**
 * How well a format would read messages written with its subject's latest schema.
 *
 * @param name the version and the subject, in words
 * @param conflicts what would make some or all of them bad
 * @param newFields the paths of the fields that only the version has; none if there is a conflict
 */
public record LatestVersion(String name, List<BadMessageException> conflicts, List<String> newFields) {
    /** A bound codec that reads by a registry. */
    public interface Source {
        /** Asks the registry, and changes nothing there. Empty if it has no such subject. */
        Optional<LatestVersion> latestVersion();
    }
}
