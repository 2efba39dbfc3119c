package dev.polytopic.cli.validate;

import java.util.LinkedHashSet;
import java.util.List;
import java.util.Set;

/** Collects findings, which fail a check, and notes, which do not. Nested reports share both lists. Not thread-safe. */
public final class Report {
    private final Set<String> findings;
    private final Set<String> notes;
    private final String where;

    /** An empty report on a whole model. */
    public Report() {
        this(new LinkedHashSet<>(), new LinkedHashSet<>(), "");
    }

    private Report(Set<String> findings, Set<String> notes, String where) {
        this.findings = findings;
        this.notes = notes;
        this.where = where;
    }

    /** The findings, each prefixed by what it concerns. */
    public List<String> findings() {
        return List.copyOf(findings);
    }

    /** The notes, each prefixed by what it concerns. */
    public List<String> notes() {
        return List.copyOf(notes);
    }

    /** The report on a topic, or on its keys or values. */
    Report at(Object part) {
        return new Report(findings, notes, (where + " " + part).strip());
    }

    /** The report on a field or a setting. The empty path is the whole. */
    Report in(String path) {
        return path.isEmpty() ? this : new Report(findings, notes, where + ": " + path);
    }

    /** Adds a finding: what is so, and what would happen to the data. */
    void finding(String fact, String effect) {
        findings.add((where.isEmpty() ? "" : where + ": ") + fact + ". " + effect + ".");
    }

    void note(String fact) {
        notes.add((where.isEmpty() ? "" : where + ": ") + fact + ".");
    }

    int size() {
        return findings.size();
    }
}
