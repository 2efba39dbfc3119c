package dev.polytopic.spark.internal.write;

import dev.polytopic.internal.convert.ColumnPath;
import dev.polytopic.spark.internal.row.Selection;
import dev.polytopic.spark.internal.row.Selection.Group;
import dev.polytopic.type.Type;
import dev.polytopic.validation.internal.Problems;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.function.Predicate;
import org.jspecify.annotations.Nullable;

/** Puts together the columns of a value. The routing column is among them only where it is listed by name. */
final class ValueColumns {
    private final List<FrameColumn> topLevel;
    private final @Nullable FrameColumn routing;

    ValueColumns(List<FrameColumn> topLevel, @Nullable FrameColumn routing) {
        this.topLevel = topLevel;
        this.routing = routing;
    }

    /** The columns of valueFieldsNames, if all are valid. A lone {@code struct.*} is null if its struct is. */
    Optional<Selection> listed(List<String> texts, Problems problems) {
        List<Member> members = new ArrayList<>();
        boolean whole = true;
        for (String text : texts) {
            // A path that cannot be read is reported with the model's settings.
            Optional<List<Member>> found = new Problems()
                    .attempt(() -> ColumnPath.parse(text))
                    .flatMap(path -> problems.attempt(() -> membersAt(path)));
            found.ifPresent(members::addAll);
            whole &= found.isPresent();
        }
        if (!whole) {
            return Optional.empty();
        }
        ColumnPath first = ColumnPath.parse(texts.get(0));
        boolean isOneStruct =
                texts.size() == 1 && first.star() && !first.names().isEmpty();
        return Optional.of(group(
                members, isOneStruct ? FrameColumn.find(topLevel, first.names()).presence() : null));
    }

    /** The top-level columns that pass a test. */
    Group where(Predicate<FrameColumn> test) {
        return group(membersOf(topLevel.stream().filter(test).toList()), null);
    }

    /** One column, without the routing column if that lies within it. */
    Selection select(FrameColumn column) {
        return routing != null && column.holds(routing)
                ? group(membersOf(column.fields()), column.presence())
                : column.leaf();
    }

    private List<Member> membersAt(ColumnPath path) {
        if (path.star()) {
            return membersOf(
                    path.names().isEmpty()
                            ? topLevel
                            : FrameColumn.find(topLevel, path.names()).fields());
        }
        return List.of(member(path.writtenName(), FrameColumn.find(topLevel, path.names())));
    }

    private List<Member> membersOf(List<FrameColumn> columns) {
        return columns.stream()
                .filter(column -> !column.equals(routing))
                .map(column -> member(column.name(), column))
                .toList();
    }

    /** A column within a struct is null wherever that struct is, whatever its own flag says. */
    private Member member(String name, FrameColumn column) {
        Selection selection = select(column);
        boolean nullable =
                column.field().nullable() || !column.parent().ordinals().isEmpty();
        return new Member(new Type.Field(name, selection.type(), nullable), selection);
    }

    private static Group group(List<Member> members, Selection.@Nullable Leaf presence) {
        return new Group(
                new Type.Struct(members.stream().map(Member::field).toList()),
                members.stream().map(Member::selection).toList(),
                presence);
    }

    private record Member(Type.Field field, Selection selection) {}
}
