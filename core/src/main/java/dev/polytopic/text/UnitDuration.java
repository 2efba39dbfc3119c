package dev.polytopic.text;

import dev.polytopic.type.Type;
import dev.polytopic.value.internal.NumberFit;
import java.math.BigDecimal;
import java.math.RoundingMode;
import java.time.temporal.ChronoUnit;
import java.util.List;
import java.util.OptionalLong;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/** A duration as numbers with units, such as protobuf's {@code 1.5s} or Go's {@code 1h30m} and {@code 250ms}. */
final class UnitDuration {
    private static final String AMOUNT = "(\\d++(?:\\.\\d*+)?|\\.\\d++) ?";
    /** The units from the longest, each at most once. The last but one is spelled with either of Unicode's two mus. */
    private static final Pattern PARTS =
            Pattern.compile(Stream.of("d", "h", "m(?!s)", "s", "ms", "[u\u00b5\u03bc]s", "ns")
                    .map(unit -> "(?:" + AMOUNT + unit + " ?)?")
                    .collect(Collectors.joining("", "[+-]?(?=[\\d.])", "")));

    /** As .NET prints a TimeSpan, and SQL a time of day. Its groups are the first four units. */
    private static final Pattern CLOCK = Pattern.compile("-?(?:(\\d++)\\.)?(\\d++):([0-5]\\d):([0-5]\\d(?:\\.\\d++)?)");

    private static final List<ChronoUnit> UNITS = List.of(
            ChronoUnit.DAYS,
            ChronoUnit.HOURS,
            ChronoUnit.MINUTES,
            ChronoUnit.SECONDS,
            ChronoUnit.MILLIS,
            ChronoUnit.MICROS,
            ChronoUnit.NANOS);

    private UnitDuration() {}

    /** The microseconds, without finer digits; empty for other text. */
    static OptionalLong parse(String text) {
        Matcher parts = (text.indexOf(':') < 0 ? PARTS : CLOCK).matcher(text);
        if (!parts.matches()) {
            return OptionalLong.empty();
        }
        BigDecimal micros = BigDecimal.ZERO;
        for (int unit = 0; unit < parts.groupCount(); unit++) {
            String amount = parts.group(unit + 1);
            if (amount != null) {
                micros = micros.add(new BigDecimal(amount)
                        .multiply(
                                BigDecimal.valueOf(UNITS.get(unit).getDuration().toNanos(), 3)));
            }
        }
        BigDecimal signed = text.startsWith("-") ? micros.negate() : micros;
        return OptionalLong.of(NumberFit.whole(Type.Simple.INTERVAL, signed.setScale(0, RoundingMode.FLOOR)));
    }
}
