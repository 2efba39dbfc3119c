package dev.polytopic.spark.internal.row;

import static java.util.Objects.requireNonNull;

import dev.polytopic.type.Type;
import dev.polytopic.value.Need;
import dev.polytopic.value.internal.Grammar;
import dev.polytopic.value.internal.PlainScalar;
import dev.polytopic.value.internal.VarintInput;
import java.util.ArrayList;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Set;
import java.util.function.Consumer;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/**
 * One part of a {@link Grammar}, fitted to its place in the row and to what the query needs there. All kinds are one class,
 * so that {@link GrammarPacker} picks among them with a switch, which costs less than a call by interface.
 */
final class Step<I extends VarintInput> {
    enum Action {
        NULL,
        BOOLEAN,
        INT,
        LONG,
        FLOAT,
        DOUBLE,
        TEXT,
        CHECK_TEXT,
        SKIP_BYTES,
        READER,
        STRUCT,
        ARRAY,
        ENCLOSED
    }

    /** The place of what is passed over, which holds any number. */
    private static final Place NOWHERE =
            new Place(Type.Field.optional("", Type.Simple.BIGINT), -1, -1, Portion.NOTHING, null);

    final Action action;
    final Place place;

    /** The fields, the element or the content. */
    final Step<I>[] parts;

    Grammar.@Nullable Bounds<I> bounds;

    @Nullable
    ReaderCell<I> cell;

    @Nullable
    StructLayout layout;

    /** Whether a struct's strings and children come in the order that the row has them in. */
    boolean isInOrder;

    /** The varint that must come first, if there is a step to take {@link #otherwise}. */
    private long mark;

    private @Nullable Step<I> otherwise;
    private @Nullable Consumer<I> unknown;

    @SuppressWarnings("unchecked") // Java has no generic arrays.
    private Step(Action action, Place place, List<Step<I>> parts) {
        this.action = action;
        this.place = place;
        this.parts = (Step<I>[]) parts.toArray(Step<?>[]::new);
    }

    /** The row whose one field a reader reads. */
    static <I extends VarintInput> Step<I> ofRow(Grammar.Reader<I> reader, SlotWriter row, Words words) {
        Grammar<I> value = reader.grammar();
        return ofStruct(List.of(new Grammar.Field<>(0, value, value)), NOWHERE, row, words);
    }

    /** This step if its mark comes next, or else the first of its alternatives whose mark does. */
    Step<I> chosenBy(I in) {
        return otherwise == null || in.takesByte(mark) ? this : search(in);
    }

    private Step<I> search(I in) {
        Step<I> step = this;
        while (step.otherwise != null && !VarintInput.takesVarint(in, step.mark, step.unknown)) {
            step = step.otherwise;
        }
        return step;
    }

    /** This step, taken only after a mark. One that has a mark already is wrapped. */
    private Step<I> after(long varint, Step<I> absent, @Nullable Consumer<I> lower) {
        if (otherwise != null) {
            Step<I> around = new Step<>(Action.ENCLOSED, place, List.of(this));
            around.bounds = in -> 0;
            return around.after(varint, absent, lower);
        }
        mark = varint;
        otherwise = absent;
        unknown = lower;
        return this;
    }

    private static <I extends VarintInput> Step<I> of(Grammar<I> grammar, Place place, Words words) {
        if (grammar instanceof Grammar.Scalar<I> scalar) {
            return ofScalar(scalar.kind(), place, words);
        }
        if (grammar instanceof Grammar.Struct<I> struct) {
            return ofStruct(struct.fields(), place, requireNonNull(place.child), words);
        }
        if (grammar instanceof Grammar.Union<I> union) {
            return ofUnion(union.branches(), place, words);
        }
        if (grammar instanceof Grammar.Tagged<I> tagged) {
            return of(tagged.present(), place, words)
                    .after(tagged.tag(), of(tagged.absent(), place, words), tagged.unknown());
        }
        Step<I> step;
        if (grammar instanceof Grammar.Array<I> array) {
            step = new Step<>(
                    Action.ARRAY, place, List.of(of(array.element(), requireNonNull(place.child).places[0], words)));
            step.bounds = array.bounds();
        } else if (grammar instanceof Grammar.Enclosed<I> enclosed) {
            step = new Step<>(Action.ENCLOSED, place, List.of(of(enclosed.content(), place, words)));
            step.bounds = enclosed.bounds();
        } else {
            step = new Step<>(Action.READER, place, List.of());
            step.cell = new ReaderCell<>(((Grammar.Value<I>) grammar).reader(), place, words);
        }
        return step;
    }

    /** The branches are tried from the last, since null is usually the first. */
    private static <I extends VarintInput> Step<I> ofUnion(List<Grammar<I>> branches, Place place, Words words) {
        Grammar.Reader<I> noSuchBranch = (in, out, position) -> {
            throw Grammar.departure();
        };
        Step<I> first = of(noSuchBranch.grammar(), place, words);
        for (int index = 0; index < branches.size(); index++) {
            first = of(branches.get(index), place, words).after(2L * index, first, null);
        }
        return first;
    }

    private static <I extends VarintInput> Step<I> ofScalar(PlainScalar kind, Place place, Words words) {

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
                ? of(new Grammar.Value<I>(kind::read), place, words)
                : new Step<>(action, place.need == Need.NOTHING ? NOWHERE : place, List.of());
    }

    private static <I extends VarintInput> Step<I> ofStruct(
            List<Grammar.Field<I>> fields, Place place, SlotWriter struct, Words words) {
        List<Step<I>> parts = new ArrayList<>();
        Set<Place> unlisted = new LinkedHashSet<>(List.of(struct.places));
        for (Grammar.Field<I> field : fields) {
            Place target = field.position() < 0 ? NOWHERE : struct.places[field.position()];
            parts.add(of(target.need == Need.NOTHING ? field.skipped() : field.value(), target, words));
            unlisted.remove(target);
        }
        unlisted.forEach(field -> parts.add(new Step<>(Action.NULL, field, List.of())));

        Step<I> step = new Step<>(Action.STRUCT, place, parts);
        step.layout = (StructLayout) struct.layout;
        List<Place> read = parts.stream()
                .map(part -> part.place)
                .filter(field -> field.isLaidOut && field.isSpan && (field.isWideDecimal || !unlisted.contains(field)))
                .toList();
        step.isInOrder =
                IntStream.range(1, read.size()).allMatch(turn -> read.get(turn - 1).slot < read.get(turn).slot);
        return step;
    }
}
