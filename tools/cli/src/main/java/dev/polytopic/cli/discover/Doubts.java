package dev.polytopic.cli.discover;

import dev.polytopic.type.Type;
import dev.polytopic.value.BadMessageException;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.TreeMap;
import java.util.TreeSet;
import java.util.function.Function;
import java.util.regex.Pattern;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** Explains where the samples are not enough to be sure of an inferred type, and what the user can do about it. */
final class Doubts {
    private static final int MAX_LISTED = 12;
    private static final String TEXT = "text";
    private static final long YEAR_2000 = 946_684_800L;
    private static final long YEAR_2100 = 4_102_444_800L;
    private static final long MAX_DAYS = YEAR_2100 / 86_400;
    private static final List<String> UNITS = List.of("seconds", "millis", "micros", "nanos");
    private static final Pattern NAMED_LIKE_A_DATE =
            Pattern.compile("(?i)(?:^|[._])(?:date|dob|born)|(?:date|birthday)$");
    private static final Pattern DAY_AND_MONTH = Pattern.compile("\\d\\d?([-/.])\\d\\d?\\1\\d{4}(?:[ T].*)?");
    private static final Pattern SHORT_YEAR =
            Pattern.compile("\\d\\d?([-/])(?:\\d\\d?|\\p{Alpha}{3})\\1\\d\\d(?:[ T].*)?");
    private static final Pattern JSON = Pattern.compile("(?s)\\s*+(?:\\{\\s*+\".*}|\\[\\s*+[{\"].*])\\s*+");
    private static final Pattern HEX = Pattern.compile("(?:\\\\x|(?=\\d*+[a-fA-F])(?=.{32}))(?:\\p{XDigit}{2})++");

    private final List<String> sentences = new ArrayList<>();
    private final List<String> neverSeen = new ArrayList<>();

    private Doubts() {}

    /**
     * The value of one field in one sample.
     *
     * @param alone the type that this sample alone would give the field; STRING if that is not known
     */
    private record Seen(int sample, Object value, Type alone) {
        static Stream<Seen> of(int sample, @Nullable Object value, Type alone) {
            return value == null ? Stream.empty() : Stream.of(new Seen(sample, value, alone));
        }

        Stream<Seen> field(String name) {
            Object member = ((Map<?, ?>) value).get(name);
            if (member != null && alone instanceof Type.Struct struct) {
                for (Type.Field field : struct.fields()) {
                    if (field.name().equals(name)) {
                        return of(sample, member, field.type());
                    }
                }
            }
            return of(sample, member, Type.Simple.STRING);
        }

        /** A message of many records is an array, though the type that is inferred for it may be one record's. */
        Stream<Seen> elements() {
            Type type = alone instanceof Type.ArrayOf array ? array.element() : alone;
            return ((List<?>) value).stream().flatMap(element -> of(sample, element, type));
        }

        Stream<Seen> mapValues() {
            Type type = alone instanceof Type.MapOf map ? map.value() : Type.Simple.STRING;
            return ((Map<?, ?>) value).values().stream().flatMap(entry -> of(sample, entry, type));
        }
    }

    /** The function infers the type of one sample by itself. */
    static List<String> about(Trial trial, Function<Sample, Optional<Type>> typeAlone) {
        Doubts doubts = new Doubts();
        doubts.visit(
                "",
                trial.type(),
                IntStream.range(0, trial.read().size())
                        .boxed()
                        .flatMap(sample -> Seen.of(
                                sample,
                                trial.values().get(sample),
                                typeAlone.apply(trial.read().get(sample)).orElse(Type.Simple.STRING))));
        List<String> all = new ArrayList<>(listed(doubts.sentences, "There are more such fields."));
        if (!doubts.neverSeen.isEmpty()) {
            all.add("No sample has a value, so the type is open, for: "
                    + String.join(", ", listed(doubts.neverSeen, "...")));
        }
        return all;
    }

    private static List<String> listed(List<String> items, String more) {
        return items.size() <= MAX_LISTED
                ? items
                : Stream.concat(items.stream().limit(MAX_LISTED), Stream.of(more))
                        .toList();
    }

    private void visit(String path, Type type, Stream<Seen> found) {
        List<Seen> seen = found.toList();
        if (type instanceof Type.Struct struct) {
            for (Type.Field field : struct.fields()) {
                String name = field.name().contains(".") ? field.quotedName() : field.name();
                visit(
                        path.isEmpty() ? name : path + "." + name,
                        field.type(),
                        seen.stream().flatMap(one -> one.field(field.name())));
            }
        } else if (type instanceof Type.ArrayOf array) {
            visit(path, array.element(), seen.stream().flatMap(Seen::elements));
        } else if (type instanceof Type.MapOf map) {
            visit(path, map.value(), seen.stream().flatMap(Seen::mapValues));
        } else {
            String where = path.isEmpty() ? "it" : path;
            if (!seen.isEmpty()) {
                advice(path, seen.stream().map(Seen::value).toList())
                        .map(advice -> " may be " + advice)
                        .or(() -> type == Type.Simple.STRING ? oddSamples(seen) : Optional.empty())
                        .or(() -> jsonInStrings(seen))
                        .ifPresent(predicate -> sentences.add(where + predicate));
            } else if (type == Type.Simple.STRING) {
                neverSeen.add(where);
            }
        }
    }

    /** Says why a field is a STRING, if at least half of its samples agree on something else. */
    private static Optional<String> oddSamples(List<Seen> seen) {
        Map<Integer, String> kinds = new TreeMap<>();
        seen.forEach(one -> kinds.put(one.sample(), kindOf(one.alone())));
        for (String kind : new TreeSet<>(kinds.values())) {
            int odd = kinds.size() - Collections.frequency(kinds.values(), kind);
            if (!kind.equals(TEXT) && odd > 0 && 2 * odd <= kinds.size()) {
                List<Seen> ofOdd = seen.stream()
                        .filter(one -> !kindOf(one.alone()).equals(kind))
                        .toList();
                // Of several values in one sample, any may be the odd one.
                String example = ofOdd.size() == odd
                        ? ", such as "
                                + BadMessageException.quote(ofOdd.get(0).value().toString())
                        : "";
                return Optional.of(" is a STRING because of " + odd + " of " + kinds.size() + " samples" + example
                        + ". The others hold " + kind + ": declare their type, and the odd ones are bad messages");
            }
        }
        return Optional.empty();
    }

    /** The samples may not show every field, and a STRING keeps them all. */
    private static Optional<String> jsonInStrings(List<Seen> seen) {
        return allMatch(seen.stream().map(Seen::value).toList(), JSON)
                ? Optional.of(" holds JSON: to read what is in it, declare it a STRUCT or an ARRAY")
                : Optional.empty();
    }

    private static String kindOf(Type type) {
        return switch (type.kind()) {
            case STRING -> TEXT;
            case STRUCT, MAP -> "objects";
            case ARRAY -> "arrays";
            default -> type.kind().isNumber() ? "numbers" : "a " + type;
        };
    }

    private static Optional<String> advice(String path, List<?> values) {
        String here = path.isEmpty() ? "" : "." + path;
        for (int unit = 0; unit < UNITS.size(); unit++) {
            double perSecond = Math.pow(1000, unit);
            if (allWithin(values, YEAR_2000 * perSecond, YEAR_2100 * perSecond)) {
                return Optional.of(
                        "a time: if so, declare it TIMESTAMP and set timestampUnit" + here + ": " + UNITS.get(unit));
            }
        }
        if (NAMED_LIKE_A_DATE.matcher(path).find() && allWithin(values, -MAX_DAYS, MAX_DAYS)) {
            return Optional.of("a count of days: if so, declare it DATE and set dateUnit" + here + ": days");
        }
        if (allMatch(values, HEX)) {
            return Optional.of("bytes: if so, declare it BINARY and set binaryFormat" + here + ": hex");
        }
        if (allMatch(values, SHORT_YEAR)) {
            return Optional.of("a date or a time: if so, declare that, give its pattern, and set twoDigitYearStart"
                    + " for years before 2000");
        }
        return allMatch(values, DAY_AND_MONTH)
                ? Optional.of("a date or a time: if so, declare that and set dateFormat" + here + " or timestampFormat"
                        + here)
                : Optional.empty();
    }

    private static boolean allMatch(List<?> values, Pattern pattern) {
        return values.stream()
                .allMatch(value ->
                        value instanceof String text && pattern.matcher(text).matches());
    }

    private static boolean allWithin(List<?> values, double least, double most) {
        return values.stream()
                .allMatch(value -> value instanceof Number number
                        && number.doubleValue() >= least
                        && number.doubleValue() <= most);
    }
}
