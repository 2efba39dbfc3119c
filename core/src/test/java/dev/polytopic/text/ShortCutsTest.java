package dev.polytopic.text;

import static java.nio.charset.StandardCharsets.US_ASCII;
import static org.assertj.core.api.Assertions.assertThat;

import dev.polytopic.format.Format;
import dev.polytopic.internal.binding.BindingPurpose;
import dev.polytopic.internal.binding.BoundFormat;
import dev.polytopic.type.Type;
import dev.polytopic.value.BadMessageException;
import dev.polytopic.value.Micros;
import dev.polytopic.value.internal.JavaValueReader;
import dev.polytopic.value.internal.JavaValueWriter;
import dev.polytopic.value.internal.NumberFit;
import dev.polytopic.value.internal.WideDigits;
import java.math.BigDecimal;
import java.math.BigInteger;
import java.time.LocalDate;
import java.util.HexFormat;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.function.Supplier;
import org.junit.jupiter.api.Test;

/** The short cuts for long numbers and for times give the values and the errors of the JDK, or of the full rules. */
class ShortCutsTest {
    private final Random random = new Random(11);

    @Test
    void integersOfEveryLengthPrintAsTheJdkPrintsThem() {
        ScalarPrinter printer = TextRules.DEFAULT.printer(Type.Simple.BIGINT);
        for (int trial = 0; trial < 100_000; trial++) {
            long nearPower = NumberFit.powerOfTen(trial % 19) - trial % 3;
            long any = random.nextLong() >> random.nextInt(Long.SIZE);
            for (long value : new long[] {trial * 10_001L, nearPower, any, Long.MIN_VALUE + trial % 2}) {
                assertThat(print(printer, Type.Simple.BIGINT, value)).isEqualTo(Long.toString(value));
            }
        }
    }

    @Test
    void decimalsOfEverySizePrintAsTheJdkPrintsThem() {
        for (int trial = 0; trial < 30_000; trial++) {
            Type.Decimal type = decimalType();
            BigInteger digits = digits().remainder(BigInteger.TEN.pow(type.precision()));
            BigDecimal value = new BigDecimal(digits, type.scale());
            assertThat(print(TextRules.DEFAULT.printer(type), type, value)).isEqualTo(value.toPlainString());
        }
    }

    @Test
    void wideDigitsAreThoseOfABigInteger() {
        WideDigits wide = new WideDigits();
        for (int trial = 0; trial < 50_000; trial++) {
            Type.Decimal type = decimalType();
            BigDecimal value = new BigDecimal(digits(), type.scale() - random.nextInt(-2, 21));
            assertThat(outcome(
                            () -> HexFormat.of().formatHex(wide.of(type, value).toArray())))
                    .as("%s as %s", value, type)
                    .isEqualTo(outcome(() -> HexFormat.of()
                            .formatHex(NumberFit.decimal(type, value)
                                    .unscaledValue()
                                    .toByteArray())));
        }
    }

    @Test
    void longNumbersReadAsByTheFullRules() {
        TextRules nanos = withUnit("nanos");
        for (int trial = 0; trial < 30_000; trial++) {
            BigDecimal value = new BigDecimal(digits(), random.nextInt(20));
            String text = value.setScale(value.scale() + random.nextInt(14)).toPlainString();
            Type.Decimal type = decimalType();
            if (text.length() > 21 || !type.fitsLong()) {
                holdToTheFullRules(TextRules.DEFAULT, type, damaged(text));
            }
            String whole = damaged(
                    BigInteger.valueOf(random.nextLong()).shiftLeft(trial % 2).toString());
            holdToTheFullRules(TextRules.DEFAULT, trial % 5 == 0 ? Type.Simple.INT : Type.Simple.BIGINT, whole);
            holdToTheFullRules(nanos, Type.Simple.TIMESTAMP, whole);
        }
    }

    @Test
    void everyDayOfTenThousandYearsIsTheJdks() {
        for (LocalDate day = LocalDate.of(0, 1, 1); day.getYear() < 10_000; day = day.plusDays(1)) {
            byte[] text = day.toString().getBytes(US_ASCII);
            if (CleanText.epochDay(text, 0, text.length) != day.toEpochDay()) {
                throw new AssertionError(day);
            }
        }
    }

    @Test
    void damagedTimesReadAsByTheFullRules() {
        for (int trial = 0; trial < 20_000; trial++) {
            String date = "%04d-%02d-%02d"
                    .formatted(
                            random.nextInt(100) * (trial % 2 == 0 ? 100 : 101), random.nextInt(14), random.nextInt(33));
            String time = "T%02d:%02d:%02d.25Z".formatted(random.nextInt(25), random.nextInt(61), random.nextInt(61));
            holdToTheFullRules(TextRules.DEFAULT, Type.Simple.DATE, damaged(date));
            holdToTheFullRules(TextRules.DEFAULT, Type.Simple.TIMESTAMP, damaged(date + time));
        }
    }

    @Test
    void timestampsPrintAsCountsAsByTheFullRules() {
        for (TimestampUnit unit : TimestampUnit.values()) {
            ScalarPrinter printer = withUnit(unit.name()).printer(Type.Simple.TIMESTAMP);
            for (int trial = 0; trial < 5_000; trial++) {
                long power = List.of(1, 1000, 1_000_000).get(trial % 3);
                long micros = (random.nextLong() >> random.nextInt(1, 40)) / power * power;
                assertThat(outcome(() -> print(printer, Type.Simple.TIMESTAMP, Micros.toInstant(micros))))
                        .isEqualTo(outcome(() -> TimeText.toNumber(Type.Simple.TIMESTAMP, micros, unit)));
            }
        }
    }

    /** Text after a blank is not clean. */
    private static void holdToTheFullRules(TextRules rules, Type type, String text) {
        ScalarParser parser = rules.parser(type);
        assertThat(outcome(() -> JavaValueWriter.collect(type, out -> parser.parse(text, out, 0))))
                .as("%s as %s", text, type)
                .isEqualTo(outcome(() -> JavaValueWriter.collect(type, out -> parser.parse(" " + text, out, 0))));
    }

    private String damaged(String text) {
        char[] changed = text.toCharArray();
        if (random.nextInt(3) == 0) {
            changed[random.nextInt(changed.length)] = (char) random.nextInt('+', '>');
        }
        return new String(changed);
    }

    /** Of any size, and often next to a power of two. */
    private BigInteger digits() {
        int bits = random.nextInt(128);
        BigInteger size = random.nextInt(4) == 0
                ? BigInteger.ONE.shiftLeft(bits).add(BigInteger.valueOf(random.nextInt(-1, 2)))
                : new BigInteger(bits, random);
        return random.nextBoolean() ? size : size.negate();
    }

    private Type.Decimal decimalType() {
        int precision = random.nextBoolean() ? 38 : random.nextInt(1, 39);
        return (Type.Decimal) Type.parse("DECIMAL(" + precision + "," + random.nextInt(precision + 1) + ")");
    }

    private static TextRules withUnit(String unit) {
        return BoundFormat.of(Format.plaintext(), BindingPurpose.SERIALIZING)
                .columnRules(Map.of("timestampUnit", unit));
    }

    private static String print(ScalarPrinter printer, Type type, Object value) {
        return printer.print(JavaValueReader.of(type, value), 0).toString();
    }

    private static String outcome(Supplier<Object> work) {
        try {
            return String.valueOf(work.get());
        } catch (BadMessageException bad) {
            return bad.getMessage();
        }
    }
}
