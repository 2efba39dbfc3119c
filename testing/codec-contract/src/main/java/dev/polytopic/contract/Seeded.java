package dev.polytopic.contract;

import java.util.ArrayList;
import java.util.Iterator;
import java.util.List;
import java.util.Optional;
import java.util.Random;
import java.util.function.Consumer;
import net.jqwik.api.Arbitrary;
import net.jqwik.api.RandomGenerator;
import net.jqwik.api.Shrinkable;
import net.jqwik.api.sessions.JqwikSession;

/**
 * Runs jqwik's generators within an ordinary JUnit test, with the same values on every run. The system property
 * {@code polytopic.contract.seed} gives other values.
 */
public final class Seeded {
    private static final int GENERATOR_SIZE = 1000;
    private static final int MAX_SHRINK_STEPS = 500;

    private Seeded() {}

    /** A source of randomness that starts from the seed. */
    public static Random random() {
        return new Random(Long.getLong("polytopic.contract.seed", 1));
    }

    /** Some values of a generator. */
    public static <T> List<T> sample(Arbitrary<T> arbitrary, int count) {
        List<T> values = new ArrayList<>();
        forAll(arbitrary, count, values::add);
        return values;
    }

    /**
     * Runs a check on some values of a generator.
     *
     * @throws AssertionError with the smallest value found on which the check throws
     */
    public static <T> void forAll(Arbitrary<T> arbitrary, int count, Consumer<T> check) {
        inSession(() -> {
            Random random = random();
            RandomGenerator<T> generator = arbitrary.generator(GENERATOR_SIZE);
            for (int i = 0; i < count; i++) {
                Optional<Failure<T>> failure = attempt(generator.next(random), check);
                if (failure.isPresent()) {
                    throw shrink(failure.get(), check).toError();
                }
            }
        });
    }

    /** Generators keep state in a session, which a {@code @Property} already has. */
    private static void inSession(Runnable action) {
        if (JqwikSession.isActive()) {
            action.run();
        } else {
            JqwikSession.run(action::run);
        }
    }

    private static <T> Failure<T> shrink(Failure<T> first, Consumer<T> check) {
        Failure<T> smallest = first;
        Iterator<Shrinkable<T>> candidates = smallerThan(smallest);
        for (int step = 0; step < MAX_SHRINK_STEPS && candidates.hasNext(); step++) {
            Optional<Failure<T>> failure = attempt(candidates.next(), check);
            if (failure.isPresent()) {
                smallest = failure.get();
                candidates = smallerThan(smallest);
            }
        }
        return smallest;
    }

    private static <T> Iterator<Shrinkable<T>> smallerThan(Failure<T> failure) {
        return failure.input().shrink().limit(MAX_SHRINK_STEPS).toList().iterator();
    }

    private static <T> Optional<Failure<T>> attempt(Shrinkable<T> input, Consumer<T> check) {
        T value = input.value();
        try {
            check.accept(value);
            return Optional.empty();
        } catch (AssertionError | RuntimeException e) {
            return Optional.of(new Failure<>(input, e));
        }
    }

    private record Failure<T>(Shrinkable<T> input, Throwable cause) {
        AssertionError toError() {
            String reason = cause instanceof AssertionError ? cause.getMessage() : cause.toString();
            return new AssertionError("for " + Outcome.show(input.value()) + ": " + reason, cause);
        }
    }
}
