package dev.polytopic.spark.internal.row;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.polytopic.codec.Headers;
import dev.polytopic.csv.Csv;
import dev.polytopic.format.Format;
import dev.polytopic.internal.binding.BindingPurpose;
import dev.polytopic.internal.binding.BoundFormat;
import dev.polytopic.message.Messages;
import dev.polytopic.type.Type;
import dev.polytopic.xml.Xml;
import java.util.Map;
import org.apache.spark.sql.catalyst.InternalRow;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** The text codecs check a whole message, and the row then takes its long strings unchecked. */
class LongTextTest {
    @ParameterizedTest
    @ValueSource(strings = {"csv", "xml"})
    void longTextReachesTheRowWholeAndIsRefusedIfAnyByteIsNotUtf8(String codec) {
        Format format = codec.equals("csv") ? Csv.format("a STRING") : Xml.format("a STRING");
        RowPacker packer = new RowPacker(BoundFormat.of(format, BindingPurpose.PARSING));
        RowUnpacker unpacker = new RowUnpacker(TypeMapping.toSpark(Type.parse("a STRING")));
        for (String text : new String[] {"é東😀".repeat(20), "é, \"東\" & <b>".repeat(20)}) {
            byte[] message = Messages.of(format).serialize(Map.of("a", text));
            assertThat(unpacker.unpack(packer.pack(message, Headers.NONE)))
                    .isInstanceOfSatisfying(
                            InternalRow.class,
                            row -> assertThat(row.getUTF8String(0).getBytes()).isEqualTo(text.getBytes(UTF_8)));
            for (int at = 0; at < message.length; at++) {
                byte[] damaged = message.clone();
                damaged[at] = (byte) 0xC0;
                assertThatThrownBy(() -> packer.pack(damaged, Headers.NONE)).hasMessageContaining("UTF-8");
            }
        }
    }
}
