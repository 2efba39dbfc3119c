package dev.polytopic.input;

import dev.polytopic.csv.internal.read.Cell;
import java.io.Serializable;
import java.util.List;
import java.util.Locale;
import java.util.Set;

/**
 * The columns that a model names, by which a CSV file's header is known.
 *
 * @param paths each column at any depth, with dots between its names, in lower case
 * @param structs those of the top level that have fields
 */
record ModelColumns(Set<String> paths, Set<String> structs) implements Serializable {
    static String normal(String name) {
        return name.strip().toLowerCase(Locale.ROOT);
    }

    /** How many of these names a row has. */
    int countIn(List<Cell> row) {
        return (int) row.stream()
                .map(Cell::text)
                .filter(name -> paths.contains(normal(name)))
                .distinct()
                .count();
    }

    /** The path that a heading means: {@code order.id} is a field of {@code order}, if that is a struct. */
    List<String> pathOf(String heading) {
        List<String> names = List.of(heading.split("\\.", -1));
        return structs.contains(normal(names.get(0))) ? names : List.of(heading);
    }
}
