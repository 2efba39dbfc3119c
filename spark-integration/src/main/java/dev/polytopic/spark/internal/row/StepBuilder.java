package dev.polytopic.spark.internal.row;

import static java.util.Objects.requireNonNull;

import dev.polytopic.spark.internal.row.Step.Action;
import dev.polytopic.type.Type;
import dev.polytopic.value.BadMessageException;
import dev.polytopic.value.Need;
import dev.polytopic.value.internal.Grammar;
import dev.polytopic.value.internal.PlainScalar;
import dev.polytopic.value.internal.VarintInput;
import java.util.ArrayList;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Set;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/** Fits a {@link Grammar} to the places of a row, and to what the query needs of each. */
final class StepBuilder<I extends VarintInput> {
    /** A union takes a step for each pair of its branches, so a small schema can ask for millions. */
    private static final int MAX_STEPS = 10_000;

    /** The place of what is passed over, which holds any number. */
    private static final Place NOWHERE =
            new Place(Type.Field.optional("", Type.Simple.BIGINT), -1, -1, Portion.NOTHING, null);

    private final Words words;
    private int steps;

    private StepBuilder(Words words) {
        this.words = words;
    }

    /** The step of the row whose one field a reader reads; null if that takes too many. */
    static <I extends VarintInput> @Nullable Step<I> ofRow(Grammar.Reader<I> reader, SlotWriter row, Words words) {
        Grammar<I> value = reader.grammar();
        try {
            return new StepBuilder<I>(words).ofStruct(List.of(new Grammar.Field<>(0, value, value)), NOWHERE, row);
        } catch (BadMessageException tooMany) {
            return null;
        }
    }

    private Step<I> of(Grammar<I> grammar, Place place) {
        if (grammar instanceof Grammar.Scalar<I> scalar) {
            return ofScalar(scalar.kind(), place);
        }
        if (grammar instanceof Grammar.Struct<I> struct) {
            return ofStruct(struct.fields(), place, requireNonNull(place.child));
        }
        if (grammar instanceof Grammar.Union<I> union) {
            return ofUnion(union.branches(), place);
        }
        if (grammar instanceof Grammar.Tagged<I> tagged) {
            return of(tagged.present(), place).after(tagged.tag(), of(tagged.absent(), place), tagged.unknown());
        }
        if (grammar instanceof Grammar.Array<I> array) {
            return within(
                    array.bounds(), Action.ARRAY, place, of(array.element(), requireNonNull(place.child).places[0]));
        }
        if (grammar instanceof Grammar.Enclosed<I> enclosed) {
            return within(enclosed.bounds(), Action.ENCLOSED, place, of(enclosed.content(), place));
        }
        return ofReader(((Grammar.Value<I>) grammar).reader(), place);
    }

    private Step<I> ofReader(Grammar.Reader<I> reader, Place place) {
        Step<I> step = newStep(Action.READER, place, List.of());
        step.cell = new ReaderCell<>(reader, place, words);
        return step;
    }

    /** The branches are tried from the last, since null is usually the first. */
    private Step<I> ofUnion(List<Grammar<I>> branches, Place place) {
        Grammar.Reader<I> noSuchBranch = (in, out, position) -> {
            throw Grammar.departure();
        };
        Step<I> first = ofReader(noSuchBranch, place);
        for (int index = 0; index < branches.size(); index++) {
            first = of(branches.get(index), place).after(2L * index, first, null);
        }
        return first;
    }

    private Step<I> ofScalar(PlainScalar kind, Place place) {
        Action action = switch (kind) {
            case NULL -> Action.NULL;
            case BOOLEAN -> Action.BOOLEAN;
            case INT -> Action.INT;
            case LONG -> Action.LONG;
            case FLOAT -> Action.FLOAT;
            case DOUBLE -> Action.DOUBLE;
            case TEXT -> place.isVariant ? Action.READER : place.isText ? Action.TEXT : Action.CHECK_TEXT;
            case BYTES -> place.isLaidOut ? Action.READER : Action.SKIP_BYTES;
        };
        return action == Action.READER
                ? ofReader(kind::read, place)
                : newStep(action, place.need == Need.NOTHING ? NOWHERE : place, List.of());
    }

    private Step<I> ofStruct(List<Grammar.Field<I>> fields, Place place, SlotWriter struct) {
        List<Step<I>> parts = new ArrayList<>();
        Set<Place> unlisted = new LinkedHashSet<>(List.of(struct.places));
        for (Grammar.Field<I> field : fields) {
            Place target = field.position() < 0 ? NOWHERE : struct.places[field.position()];
            parts.add(of(target.need == Need.NOTHING ? field.skipped() : field.value(), target));
            unlisted.remove(target);
        }
        unlisted.forEach(field -> parts.add(newStep(Action.NULL, field, List.of())));

        Step<I> step = newStep(Action.STRUCT, place, parts);
        step.layout = (StructLayout) struct.layout;
        List<Place> read = parts.stream()
                .map(part -> part.place)
                .filter(field -> field.isLaidOut && field.isSpan && (field.isWideDecimal || !unlisted.contains(field)))
                .toList();
        step.isInOrder =
                IntStream.range(1, read.size()).allMatch(turn -> read.get(turn - 1).slot < read.get(turn).slot);
        return step;
    }

    private Step<I> within(Grammar.Bounds<I> bounds, Action action, Place place, Step<I> part) {
        Step<I> step = newStep(action, place, List.of(part));
        step.bounds = bounds;
        return step;
    }

    private Step<I> newStep(Action action, Place place, List<Step<I>> parts) {
        if (++steps > MAX_STEPS) {
            throw Grammar.departure();
        }
        return new Step<>(action, place, parts);
    }
}
