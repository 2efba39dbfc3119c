package dev.polytopic.contract;

import dev.polytopic.type.Type;
import net.jqwik.api.Arbitrary;

/**
 * Generators of types and of their values, for a jqwik {@code @Property} or, in a JUnit test, for {@link Seeded}.
 * Values are the plain Java values of {@link dev.polytopic.message.Messages}.
 */
public final class Generators {
    private Generators() {}

    /**
     * A type, and a value of it.
     *
     * @param type the type
     * @param value the value, which is never null itself
     */
    public record Sample(Type type, Object value) {}

    /**
     * The types that a whole message may have.
     *
     * @throws IllegalArgumentException if the capabilities leave none
     */
    public static Arbitrary<Type> types(Capabilities capabilities) {
        return new TypeGenerator(capabilities).topLevel();
    }

    /** The values of any type, with its edge cases. Nulls appear within them, where the type and the format allow. */
    public static Arbitrary<Object> values(Type type, Capabilities capabilities) {
        return new ValueGenerator(capabilities).of(type);
    }

    /** Types, each with one of its values. */
    public static Arbitrary<Sample> samples(Capabilities capabilities) {
        return types(capabilities).flatMap(type -> values(type, capabilities).map(value -> new Sample(type, value)));
    }
}
