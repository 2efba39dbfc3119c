package dev.polytopic.text;

import dev.polytopic.codec.CodecContext;
import dev.polytopic.codec.Option;
import dev.polytopic.type.Type;
import java.time.ZoneId;
import java.util.Arrays;
import java.util.List;
import java.util.Locale;
import java.util.Optional;
import java.util.function.Function;

/**
 * How scalars are spelled. An ordinary spelling reads as the clean one; an ambiguous or lossy one is a bad message that
 * names the option that settles it. Immutable.
 */
public final class TextRules {
    /** The language tag that says how numbers are grouped, and how a date format's words are spelled. */
    public static final Option<Locale> LOCALE = Option.of(
            "locale", "a language tag such as de-DE", "How numbers and month names are written.", TextRules::locale);

    /** The zone of timestamps without an offset. */
    public static final Option<ZoneId> TIME_ZONE = Option.of(
            "timeZone",
            "a time zone such as Europe/Rome or +02:00",
            "The zone of timestamps that have no offset. By default Spark's, or UTC without Spark.",
            text -> ZoneId.of(text.strip()));

    /** The pattern of dates. */
    public static final Option<String> DATE_FORMAT = Option.of(
            "dateFormat",
            "a pattern such as dd/MM/yyyy",
            "How dates are written, if not as ISO 8601.",
            TimePattern::checked);

    /** The pattern of timestamps. */
    public static final Option<String> TIMESTAMP_FORMAT = Option.of(
            "timestampFormat",
            "a pattern such as dd/MM/yyyy HH:mm:ss",
            "How timestamps are written, if not as ISO 8601.",
            TimePattern::checked);

    /** The unit of timestamps that are numbers. */
    public static final Option<TimestampUnit> TIMESTAMP_UNIT =
            Option.choice("timestampUnit", TimestampUnit.class, "Timestamps are numbers of this unit since 1970.");

    /** All of the above. Every codec accepts them, since they also govern string columns given to the writer. */
    public static final List<Option<?>> OPTIONS =
            List.of(LOCALE, TIME_ZONE, DATE_FORMAT, TIMESTAMP_FORMAT, TIMESTAMP_UNIT);

    /** The rules with no option set, in UTC. */
    public static final TextRules DEFAULT = new TextRules(NumberText.PLAIN, TimeText.ISO);

    private final NumberText numbers;
    private final TimeText times;

    private TextRules(NumberText numbers, TimeText times) {
        this.numbers = numbers;
        this.times = times;
    }

    /** The rules that a format's options describe. */
    public static TextRules of(CodecContext context) {
        Optional<Locale> locale = context.given(LOCALE);
        Function<String, TimePattern> compile = pattern -> new TimePattern(pattern, locale.orElse(Locale.US));
        return new TextRules(
                locale.map(NumberText::of).orElse(NumberText.PLAIN),
                new TimeText(
                        context.given(TIME_ZONE).orElse(context.defaultTimeZone()),
                        context.given(DATE_FORMAT).map(compile).orElse(null),
                        context.given(TIMESTAMP_FORMAT).map(compile).orElse(null),
                        context.given(TIMESTAMP_UNIT).orElse(null)));
    }

    /** These rules for numbers whose spelling the format fixes, such as JSON's: the locale does not apply. */
    public TextRules withPlainNumbers() {
        return new TextRules(NumberText.PLAIN, times);
    }

    /** These rules for times that are known to be ISO 8601: the patterns and the unit do not apply, the zone does. */
    public TextRules withIsoTimes() {
        return new TextRules(numbers, new TimeText(times.zone(), null, null, null));
    }

    /** These rules for text that may or may not follow the locale. A number with two readings is bad. */
    public TextRules withUncertainLocale() {
        return new TextRules(numbers.orPlain(), times);
    }

    /** A parser for a type that is no struct, array or map. It belongs to one task. */
    public ScalarParser parser(Type type) {
        return new ScalarParser(scalar(type), numbers, times);
    }

    /** A printer for a type that is no struct, array or map. It belongs to one task. */
    public ScalarPrinter printer(Type type) {
        return new ScalarPrinter(scalar(type), numbers, times);
    }

    private static Type scalar(Type type) {
        if (type instanceof Type.Container) {
            throw new IllegalArgumentException(type + " has no text form");
        }
        return type;
    }

    private static Locale locale(String tag) {
        Locale locale = new Locale.Builder()
                .setLanguageTag(tag.strip().replace('_', '-'))
                .build();
        if (!Arrays.asList(Locale.getISOLanguages()).contains(locale.getLanguage())) {
            throw new IllegalArgumentException("unknown language");
        }
        return locale;
    }
}
