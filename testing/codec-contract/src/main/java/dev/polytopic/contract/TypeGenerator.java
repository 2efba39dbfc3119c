package dev.polytopic.contract;

import dev.polytopic.type.Type;
import dev.polytopic.type.Type.Kind;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import net.jqwik.api.Arbitraries;
import net.jqwik.api.Arbitrary;
import net.jqwik.api.Combinators;
import net.jqwik.api.Tuple;

/** Makes the types that a format can hold. */
final class TypeGenerator {
    private static final List<String> PLAIN_NAMES = List.of(
            "a", "b", "id", "name", "value", "key", "date", "unitPrice", "order_id", "Total", "x1", "abcdefghijklmnop");
    private static final List<String> ODD_NAMES =
            List.of("first name", "a.b", "x-y", "größe", "名前", "1st", "q\"t", "back`tick", "a,b", "<t>");
    private static final int MAX_FIELDS = 6;

    private final Capabilities capabilities;

    TypeGenerator(Capabilities capabilities) {
        this.capabilities = capabilities;
    }

    Arbitrary<Type> topLevel() {
        return oneOf(capabilities.topLevelKinds(), capabilities.nestingLimit())
                .orElseThrow(() -> new IllegalArgumentException("the capabilities leave no type for a message"));
    }

    /** Containers weigh most at the top, so that messages have structure and yet stay small. */
    private Optional<Arbitrary<Type>> oneOf(Set<Kind> kinds, int nesting) {
        int containerWeight = nesting == capabilities.nestingLimit() ? 10 : 2;
        List<Tuple.Tuple2<Integer, Arbitrary<Type>>> choices = new ArrayList<>();
        for (Kind kind : kinds) {
            if (!Capabilities.isContainer(kind)) {
                choices.add(Tuple.of(kind == Kind.STRING ? 3 : 1, scalar(kind)));
            } else if (nesting > 0) {
                int weight = kind == Kind.STRUCT ? 2 * containerWeight : containerWeight;
                container(kind, nesting).ifPresent(types -> choices.add(Tuple.of(weight, types)));
            }
        }
        return choices.isEmpty() ? Optional.empty() : Optional.of(Arbitraries.frequencyOf(choices));
    }

    private Arbitrary<Type> scalar(Kind kind) {
        if (kind != Kind.DECIMAL) {
            return Arbitraries.just(Type.Simple.valueOf(kind.name()));
        }
        return Arbitraries.of(IntStream.rangeClosed(1, capabilities.precisionLimit())
                .boxed()
                .flatMap(precision -> IntStream.of(0, Math.min(2, precision), precision / 2, precision)
                        .<Type>mapToObj(scale -> new Type.Decimal(precision, scale)))
                .toList());
    }

    private Optional<Arbitrary<Type>> container(Kind kind, int nesting) {
        return oneOf(capabilities.kindsInside(kind), nesting - 1).flatMap(parts -> switch (kind) {
            case STRUCT -> Optional.of(struct(parts));
            case ARRAY ->
                Optional.of(Combinators.combine(parts, nullability(Feature.NULL_ELEMENTS))
                        .<Type>as(Type.ArrayOf::new));
            default ->
                oneOf(capabilities.mapKeyKinds(), 0)
                        .map(keys -> Combinators.combine(keys, parts, nullability(Feature.NULL_MAP_VALUES))
                                .<Type>as(Type.MapOf::new));
        });
    }

    private Arbitrary<Type> struct(Arbitrary<Type> parts) {
        Arbitrary<Boolean> nullable = capabilities.has(Feature.REQUIRED_FIELDS)
                ? nullability(Feature.NULLABLE_FIELDS)
                : Arbitraries.just(true);
        List<String> names = names();
        return Combinators.combine(Arbitraries.of(names), parts, nullable)
                .as(Type.Field::new)
                .list()
                .ofMinSize(1)
                .ofMaxSize(Math.min(MAX_FIELDS, names.size()))
                .uniqueElements(Type.Field::name)
                .map(Type.Struct::new);
    }

    private List<String> names() {
        if (!capabilities.givenFieldNames().isEmpty()) {
            return capabilities.givenFieldNames();
        }
        return capabilities.has(Feature.ODD_FIELD_NAMES)
                ? Stream.concat(PLAIN_NAMES.stream(), ODD_NAMES.stream()).toList()
                : PLAIN_NAMES;
    }

    private Arbitrary<Boolean> nullability(Feature nulls) {
        return capabilities.has(nulls) ? Arbitraries.of(false, true) : Arbitraries.just(false);
    }
}
