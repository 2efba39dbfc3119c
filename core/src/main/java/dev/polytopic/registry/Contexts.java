package dev.polytopic.registry;

/** A registry's contexts, each with its own ids and subjects. A subject names its context as {@code :.sales:orders}. */
final class Contexts {
    private static final String PREFIX = ":.";

    private Contexts() {}

    /** The context that a subject names, as {@code :.sales:}, or an empty string. */
    static String of(String subject) {
        if (!subject.startsWith(PREFIX)) {
            return "";
        }
        int end = subject.indexOf(':', PREFIX.length());
        return (end < 0 ? subject : subject.substring(0, end)) + ":";
    }

    /** The subject that a reference means: unless it names a context, it is in that of the schema that has it. */
    static String subjectOf(String reference, String parent) {
        return reference.startsWith(PREFIX) ? reference : of(parent) + reference;
    }
}
