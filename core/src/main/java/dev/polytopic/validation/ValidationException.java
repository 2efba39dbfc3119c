package dev.polytopic.validation;

import java.util.List;
import java.util.stream.Collectors;

/** Says that a model, a format or a call is wrong, before any message is read or sent. Lists every problem found. */
public final class ValidationException extends IllegalArgumentException {
    private static final long serialVersionUID = 1;

    private final Problem[] problems;

    /** For one problem. The caller adds where it is. */
    public ValidationException(String message) {
        this(List.of(new Problem("", message)));
    }

    /** For several problems, or for one that says where it is. The list must not be empty. */
    public ValidationException(List<Problem> problems) {
        super(report(problems));
        this.problems = problems.toArray(Problem[]::new);
    }

    /** The problems; never empty. Those with a line of a model file come first, in its order. */
    public List<Problem> problems() {
        return List.of(problems);
    }

    private static String report(List<Problem> problems) {
        if (problems.isEmpty()) {
            throw new IllegalArgumentException("expected at least one problem");
        }
        if (problems.size() == 1) {
            return problems.get(0).toString();
        }
        return problems.stream()
                .map(problem -> "\n  - " + problem)
                .collect(Collectors.joining("", problems.size() + " problems:", ""));
    }
}
