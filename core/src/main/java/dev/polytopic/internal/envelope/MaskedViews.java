package dev.polytopic.internal.envelope;

import dev.polytopic.internal.binding.BoundFormat;
import dev.polytopic.internal.change.Debezium;
import dev.polytopic.internal.mask.Mask;
import dev.polytopic.internal.mask.Masks;
import dev.polytopic.type.Type;
import dev.polytopic.validation.ValidationException;
import dev.polytopic.validation.internal.Problems;
import java.time.LocalDate;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.TreeMap;
import java.util.stream.Stream;

/** Keeps masks from breaking {@code changes} and {@code latest}, which compare keys and look for placeholders. */
public final class MaskedViews {
    private static final String AFTER = "after.";
    private static final String BEFORE = "before.";

    private MaskedViews() {}

    /**
     * Checks the format of the keys by which {@code latest} tells rows apart.
     *
     * @throws ValidationException if its masks could make two keys one
     */
    public static void checkKey(BoundFormat key) {
        if (key.masks().filter(Masks::losesValues).isPresent()) {
            throw new ValidationException(
                    "view=latest tells rows apart by their keys, which drop or null would make alike; mask the key with hash");
        }
    }

    /**
     * Reports each column that is masked in only one of {@code before} and {@code after}, and each mask on a field that
     * views need.
     */
    public static void checkDebezium(BoundFormat value, Problems problems) {
        Map<String, Optional<Mask>> masks = masksOf(value);
        Stream.concat(Stream.of("op"), Debezium.SOURCE.stream().map(name -> "source." + name))
                .filter(path -> masks.getOrDefault(path, Optional.empty()).isPresent())
                .forEach(path -> problems.add("the view needs " + path + " as it is; take its mask off"));
        masks.forEach((path, mask) -> {
            String twin = twinOf(path);
            boolean needsTwin = mask.isPresent() && (mask.get() == Mask.HASH || startsWith(path, AFTER));
            if (needsTwin
                    && masks.containsKey(twin)
                    && masks.getOrDefault(twin, mask).isEmpty()) {
                problems.add(path + " is masked and " + twin + " is not, though both hold one column; set mask." + twin
                        + " to " + mask.get());
            }
        });
    }

    /**
     * The columns of Debezium's row that can hold a value, in their declared types. A column masked with {@code null}
     * is left out: it is null whether or not the database sent it, so its placeholder does not matter.
     */
    public static Type.Struct columnsWithValues(BoundFormat value) {
        Map<String, Optional<Mask>> masks = masksOf(value);
        Type.Struct event = (Type.Struct) value.masks().map(Masks::declared).orElseGet(value::type);
        Type.Struct row =
                (Type.Struct) event.field(event.positionsOf("after").get(0)).type();
        return new Type.Struct(row.fields().stream()
                .filter(column -> !Optional.of(Mask.NULL).equals(masks.get(AFTER + column.quotedName())))
                .toList());
    }

    /** The hashes of a value as text and as bytes; none if the format hashes nothing. */
    public static Stream<String> hashesOf(BoundFormat format, String text, byte[] bytes) {
        return format.masks().flatMap(Masks::newHasher).stream()
                .flatMap(hasher -> Stream.of(hasher.of(text), hasher.of(bytes, 0, bytes.length)));
    }

    /** The hashes of a whole number in each type that may hold it; none if the format hashes nothing. */
    public static List<String> hashesOf(BoundFormat format, int number) {
        return format.masks().flatMap(Masks::newHasher).stream()
                .flatMap(hasher -> Stream.of(
                                Integer.toString(number),
                                number + ".0",
                                LocalDate.ofEpochDay(number).toString())
                        .map(hasher::of))
                .toList();
    }

    private static Map<String, Optional<Mask>> masksOf(BoundFormat format) {
        Map<String, Optional<Mask>> masks = new TreeMap<>(String.CASE_INSENSITIVE_ORDER);
        format.masks().map(Masks::byScalar).ifPresent(masks::putAll);
        return masks;
    }

    /** The same column in the other of {@code before} and {@code after}; the path itself if it is in neither. */
    private static String twinOf(String path) {
        if (startsWith(path, AFTER)) {
            return BEFORE + path.substring(AFTER.length());
        }
        return startsWith(path, BEFORE) ? AFTER + path.substring(BEFORE.length()) : path;
    }

    private static boolean startsWith(String path, String row) {
        return path.regionMatches(true, 0, row, 0, row.length());
    }
}
