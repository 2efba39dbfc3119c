package dev.polytopic.csv;

import static dev.polytopic.csv.Examples.fault;
import static dev.polytopic.csv.Examples.format;
import static dev.polytopic.csv.Examples.parse;
import static dev.polytopic.csv.Examples.record;
import static dev.polytopic.csv.Examples.write;
import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.polytopic.format.Format;
import dev.polytopic.internal.binding.BoundFormat;
import dev.polytopic.type.Type;
import java.math.BigDecimal;
import java.nio.ByteBuffer;
import java.time.LocalDate;
import java.util.List;
import java.util.Map;
import org.junit.jupiter.api.Test;

/** The options of every codec, in CSV. Each message that is written also reads back. */
class CsvCommonOptionsTest {
    private static final Format MANY = format("a INT, b STRING", "records=many", "header=true");

    @Test
    void manyRecordsStandUnderOneHeader() {
        assertThat(write(MANY, List.of(record(1, "x"), record(2, null)))).isEqualTo("a,b\r\n1,x\r\n2,\r\n");
        assertThat(write(MANY, List.of())).isEqualTo("a,b\r\n");
        assertThat(fault(MANY, "a,b\n1,x\ntwo,y")).startsWith("[1].a: expected INT");
        assertThat(fault(format("a INT, b INT"), "1,2\n3,4")).contains("set records to many");
    }

    @Test
    void underManyTheSchemaIsThatOfOneRecord() {
        assertThat(BoundFormat.infer(Examples.with(Csv.format(), "records=many"), List.of("1\n2".getBytes(UTF_8))))
                .isEqualTo(Type.parse("_c0 BIGINT"));
        assertThatThrownBy(() -> parse(MANY.withSchema("ARRAY<STRUCT<a: INT>>"), ""))
                .hasMessageContaining("take the ARRAY off");
    }

    @Test
    void eachColumnMayHaveItsOwnSpelling() {
        Format format = format(
                "a DATE, b DATE, c DECIMAL(5,2), d DECIMAL(5,2)",
                "dateUnit.a=days",
                "dateFormat.b=dd/MM/yyyy",
                "decimalFormat.c=base64");
        LocalDate day = LocalDate.of(2022, 1, 8);
        BigDecimal price = new BigDecimal("12.50");

        assertThat(write(format, record(day, day, price, price))).isEqualTo("19000,08/01/2022,BOI=,12.50");
    }

    @Test
    void eachColumnMayHaveItsOwnNull() {
        Format format = format("a DATE, b STRING, c STRING", "nullValue.a=0000-00-00", "nullValue.b=NA");

        assertThat(write(format, record(null, "NA", "NA"))).isEqualTo("0000-00-00,\"NA\",NA");
        assertThat(write(format, record(null, null, null))).isEqualTo("0000-00-00,NA,");
        assertThatThrownBy(() -> parse(format.withOption("nullValue.c", "x,y"), ",,"))
                .hasMessageContaining("nullValue is written without quotes");
    }

    @Test
    void inferenceFollowsAColumnsOptions() {
        Format format = Examples.with(Csv.format(), "header=true", "nullValue.a=NA", "dateFormat.b=dd/MM/yyyy");

        assertThat(BoundFormat.infer(format, List.of("a, b, c\nNA, 08/01/2022, NA\n1, 09/01/2022, 1".getBytes(UTF_8))))
                .isEqualTo(Type.parse("ARRAY<STRUCT<a: BIGINT, b: DATE, c: STRING>>"));
    }

    @Test
    void aHeaderMatchesLooselyOrNamesThatOption() {
        assertThat(Examples.parse(Examples.format("order_id INT", "header=true", "nameMatching=loose"), "Order ID\n7"))
                .isEqualTo("{order_id=7}");
        assertThat(Examples.fault(Examples.format("order_id INT", "header=true"), "Order ID\n7"))
                .contains("set nameMatching to loose");
        assertThat(Examples.fault(Examples.format("order_id INT NOT NULL, n INT", "header=true"), "orderId,n\n7,1"))
                .contains("set nameMatching to loose");
    }

    @Test
    void aZeroByteAfterTheMessageIsDroppedAndOneInAValueIsKept() {
        assertThat(Examples.parse(Examples.format("a STRING"), "x\0")).isEqualTo("{a=x}");
        assertThat(Examples.write(Examples.format("a STRING"), Examples.record("x\0")))
                .isEqualTo("\"x\0\"");
    }

    @Test
    void bytesMayBeHex() {
        assertThat(Examples.write(
                        Examples.format("a BINARY", "binaryFormat=hex"),
                        Examples.record(ByteBuffer.wrap(new byte[] {1, -1}))))
                .isEqualTo("01ff");
        assertThat(Examples.fault(Examples.format("a BINARY"), "\\x01ff")).contains("set binaryFormat to hex");
    }

    @Test
    void theOptionTypeMakesAFieldJson() {
        Format format = format("a INT, b STRING", "type.b=STRUCT<c: ARRAY<DATE>>", "dateUnit.b.c=days");

        assertThat(write(format, record(1, Map.of("c", List.of(LocalDate.EPOCH)))))
                .isEqualTo("1,\"{\"\"c\"\":[0]}\"");
        assertThat(write(format, record(1, null))).isEqualTo("1,");
        assertThat(fault(format, "1,x")).startsWith("b: expected STRUCT");
        assertThatThrownBy(() -> parse(format("a ARRAY<INT>"), "[1]")).hasMessageContaining("the option type.a");
    }
}
