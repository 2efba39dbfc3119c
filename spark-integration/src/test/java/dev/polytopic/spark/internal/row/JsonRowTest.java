package dev.polytopic.spark.internal.row;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.polytopic.codec.Headers;
import dev.polytopic.contract.Capabilities;
import dev.polytopic.contract.Generators;
import dev.polytopic.contract.Seeded;
import dev.polytopic.internal.binding.BindingPurpose;
import dev.polytopic.internal.binding.BoundFormat;
import dev.polytopic.json.Json;
import dev.polytopic.message.Messages;
import dev.polytopic.schema.SchemaSource;
import dev.polytopic.type.Type;
import dev.polytopic.value.BadMessageException;
import org.junit.jupiter.api.Test;

/** JSON's short cut packs the bytes that its readers pack, also after it has given up halfway. */
class JsonRowTest {
    @Test
    void valuesOfAnyType() {
        Seeded.forAll(Generators.samples(Capabilities.everything()), 300, sample -> {
            byte[] json =
                    Messages.of(Json.format(SchemaSource.of(sample.type()))).serialize(sample.value());
            holdToTheReaders(sample.type(), new String(json, UTF_8));
        });
    }

    @Test
    void longTextIsCheckedOnce() {
        for (int words = 0; words < 40; words++) {
            holdToTheReaders(Type.Simple.STRING, '"' + "東京é ".repeat(words) + '"');
            holdToTheReaders(Type.Simple.STRING, '"' + "é\\n\\u20ac".repeat(words) + '"');
        }
        byte[] latin = ("{\"v\":\"" + "é".repeat(100) + "\"}").getBytes(ISO_8859_1);
        assertThatThrownBy(() -> packerOf(Type.Simple.STRING).pack(latin, Headers.NONE))
                .isInstanceOf(BadMessageException.class)
                .hasMessageContaining("UTF-8");
    }

    /** A name in single quotes is left to the readers. */
    private static void holdToTheReaders(Type type, String value) {
        RowPacker packer = packerOf(type);
        assertThat(packer.pack(("{\"v\":" + value + "}").getBytes(UTF_8), Headers.NONE))
                .as(value)
                .isEqualTo(packer.pack(("{\"v\":" + value + ",'other':0}").getBytes(UTF_8), Headers.NONE));
    }

    private static RowPacker packerOf(Type type) {
        Type row = Type.Struct.of(Type.Field.optional("v", type));
        return new RowPacker(BoundFormat.of(Json.format(SchemaSource.of(row)), BindingPurpose.PARSING));
    }
}
