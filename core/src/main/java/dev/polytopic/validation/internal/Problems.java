package dev.polytopic.validation.internal;

import dev.polytopic.validation.Problem;
import dev.polytopic.validation.ValidationException;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.function.Supplier;

/**
 * Collects a model's problems, so that the user sees them all at once. Each scope prefixes where they are, and all
 * scopes share one list. Not thread-safe.
 */
public final class Problems {
    private final Set<Problem> found;
    private final String where;

    /** An empty collector for a whole model. */
    public Problems() {
        this(new LinkedHashSet<>(), "");
    }

    private Problems(Set<Problem> found, String where) {
        this.found = found;
        this.where = where;
    }

    /** A nested scope, such as one topic of a model. */
    public Problems at(String part) {
        return new Problems(found, (where + " " + part).strip());
    }

    /** Reports a problem in this scope, unless the scope already has it. */
    public void add(String message) {
        found.add(new Problem(where, message));
    }

    /** Reports in this scope the problems that another check found. */
    public void addAll(ValidationException failure) {
        failure.problems().forEach(problem -> at(problem.where()).add(problem.message()));
    }

    /** Runs a step. If it throws a {@link ValidationException}, reports those problems here and returns empty. */
    public <T> Optional<T> attempt(Supplier<T> step) {
        try {
            return Optional.of(step.get());
        } catch (ValidationException failure) {
            addAll(failure);
            return Optional.empty();
        }
    }

    /** Runs a check, and reports here the problems that it throws. */
    public void check(Runnable check) {
        try {
            check.run();
        } catch (ValidationException failure) {
            addAll(failure);
        }
    }

    /** Whether no scope has a problem. */
    public boolean isEmpty() {
        return found.isEmpty();
    }

    /** Throws a {@link ValidationException} with the problems of all scopes, if there are any. */
    public void throwIfAny() {
        if (!found.isEmpty()) {
            throw new ValidationException(List.copyOf(found));
        }
    }
}
