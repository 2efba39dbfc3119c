package dev.polytopic.spark.internal.row;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.Objects.requireNonNull;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.polytopic.codec.Headers;
import dev.polytopic.codec.Parser;
import dev.polytopic.contract.Capabilities;
import dev.polytopic.contract.Generators;
import dev.polytopic.contract.Seeded;
import dev.polytopic.text.TextRules;
import dev.polytopic.type.Type;
import dev.polytopic.value.Need;
import dev.polytopic.value.ValueReader;
import dev.polytopic.value.ValueWriter;
import dev.polytopic.value.internal.JavaValueReader;
import dev.polytopic.value.internal.JavaValueWriter;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collections;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.TreeMap;
import java.util.function.Consumer;
import java.util.stream.IntStream;
import org.apache.spark.sql.catalyst.CatalystTypeConverters;
import org.apache.spark.sql.catalyst.InternalRow;
import org.apache.spark.sql.catalyst.expressions.BoundReference;
import org.apache.spark.sql.catalyst.expressions.Expression;
import org.apache.spark.sql.catalyst.expressions.GenericInternalRow;
import org.apache.spark.sql.catalyst.expressions.InterpretedUnsafeProjection;
import org.apache.spark.sql.catalyst.expressions.UnsafeRow;
import org.apache.spark.sql.catalyst.util.MapData;
import org.apache.spark.sql.types.DataType;
import org.apache.spark.sql.types.DataTypes;
import org.apache.spark.sql.types.StructType;
import org.apache.spark.unsafe.types.UTF8String;
import org.junit.jupiter.api.Test;
import scala.jdk.javaapi.CollectionConverters;

class RowPackerTest {
    private static final byte[] NO_BYTES = {};

    @Test
    void theBytesAreSparksOwnWhateverOrderTheParserWritesIn() {
        Random order = Seeded.random();
        Seeded.forAll(Generators.samples(Capabilities.everything()), 1500, sample -> {
            Type type = sample.type();
            RowPacker packer = new RowPacker(
                    type,
                    (message, headers, out) -> copy(type, JavaValueReader.of(type, sample.value()), out, 0, order));
            byte[] expected = unsafe(type, sample.value()).getBytes();

            assertThat(packer.pack(NO_BYTES, Headers.NONE)).isEqualTo(expected);
            assertThat(packer.pack(NO_BYTES, Headers.NONE))
                    .as("with used buffers")
                    .isEqualTo(expected);
        });
    }

    @Test
    void theFallbackGivesSparksBytesToo() {
        Seeded.forAll(Generators.samples(Capabilities.everything()), 200, sample -> {
            Type type = sample.type();
            RowPacker packer = new RowPacker(
                    type,
                    (message, headers, out) ->
                            copy(type, JavaValueReader.of(type, sample.value()), out, 0, Seeded.random()));
            RowLayout fallback = new RowLayout(packer.value, TypeMapping.toSpark(type));

            assertThat(fallback.bySpark(packer.pack(NO_BYTES, Headers.NONE)))
                    .isEqualTo(unsafe(type, sample.value()).getBytes());
        });
    }

    @Test
    void oneNullIsKeptWhereverItStandsInLongArrays() {
        Type type = Type.parse("ARRAY<ARRAY<INT>>");
        for (int index = 0; index < 300; index++) {
            List<Integer> numbers =
                    new ArrayList<>(IntStream.rangeClosed(1, 300).boxed().toList());
            numbers.set(index, null);
            List<List<Integer>> value = List.of(numbers.subList(0, 150), numbers.subList(150, 300));
            RowPacker packer = new RowPacker(
                    type,
                    (message, headers, out) -> copy(type, JavaValueReader.of(type, value), out, 0, Seeded.random()));

            assertThat(packer.pack(NO_BYTES, Headers.NONE))
                    .isEqualTo(unsafe(type, value).getBytes());
        }
    }

    @Test
    void rowsOfBothKindsReadBackAsTheirValues() {
        Random order = Seeded.random();
        Seeded.forAll(Generators.samples(Capabilities.everything()), 1500, sample -> {
            Type type = sample.type();
            RowView view = new RowView(new Selection.Leaf(Selection.Route.ROW, 0, type), type, TextRules.DEFAULT);

            for (InternalRow row : List.of(generic(type, sample.value()), unsafe(type, sample.value()))) {
                assertThat(JavaValueWriter.collect(type, out -> copy(type, view.of(row), out, 0, order)))
                        .isEqualTo(sample.value());
            }
        });
    }

    @Test
    void scatteredWritesContinueAChildAndTheLaterKeyWins() {
        Type type = Type.parse("xs ARRAY<INT>, m MAP<STRING, INT>, gone STRUCT<a: INT NOT NULL>");
        RowPacker packer = new RowPacker(type, (message, headers, root) -> {
            ValueWriter out = root.child(0);
            for (int n = 0; n < 3; n++) {
                out.child(0).writeLong(n, n);
                ValueWriter entry = out.child(1).child(n);
                entry.writeLong(Type.MapOf.VALUE, n);
                entry.writeString(Type.MapOf.KEY, n == 1 ? "b" : "a");
            }
            out.child(2);
            out.writeNull(2);
        });
        Map<String, Object> expected = Map.of("xs", List.of(0, 1, 2), "m", new TreeMap<>(Map.of("a", 2, "b", 1)));

        assertThat(packer.pack(NO_BYTES, Headers.NONE))
                .isEqualTo(unsafe(type, expected).getBytes());
    }

    @Test
    void textOfEveryLengthIsCopiedAndCheckedWhereverItLies() {
        for (int length = 0; length <= 70; length++) {
            for (int offset = 0; offset < 10; offset++) {
                String text = "0123456789".repeat(7).substring(0, length);
                byte[] message = new byte[offset + length + offset % 2 * 8];
                Arrays.fill(message, (byte) 0xFF);
                System.arraycopy(text.getBytes(UTF_8), 0, message, offset, length);
                int start = offset;
                RowPacker packer = new RowPacker(
                        Type.Simple.STRING, (bytes, headers, out) -> out.writeUtf8(0, bytes, start, text.length()));
                assertThat(packer.pack(message, Headers.NONE))
                        .isEqualTo(unsafe(Type.Simple.STRING, text).getBytes());
                for (int at = offset; at < offset + length; at += 7) {
                    byte[] corrupt = message.clone();
                    corrupt[at] = (byte) 0xFF;
                    assertThatThrownBy(() -> packer.pack(corrupt, Headers.NONE))
                            .hasMessageEndingWith("at byte " + (at - offset));
                }
            }
        }
    }

    @Test
    void whatIsReplacedLeavesNoTrace() {
        Type type = Type.parse(
                "a STRING, one STRUCT<s: STRING NOT NULL>, two ARRAY<STRUCT<s: STRING NOT NULL>>, b STRING, c STRING");
        byte[] packed = pack(type, root -> {
            root.child(0).writeString(0, "of a value that is discarded");
            root.writeNull(0);
            ValueWriter out = root.child(0);
            out.writeString(0, "replaced");
            out.child(2).child(0);
            out.child(2).child(1);
            out.writeNull(2);
            ValueWriter one = out.child(1);
            ValueWriter element = out.child(2).child(0);
            out.writeString(4, "dropped");
            out.writeString(3, "b");
            element.writeString(0, "replaced as well");
            one.writeString(0, "one");
            element.writeString(0, "two");
            out.writeString(0, "a");
            out.writeNull(4);
        });

        assertThat(packed)
                .isEqualTo(unsafe(
                                type,
                                Map.of(
                                        "a",
                                        "a",
                                        "one",
                                        Map.of("s", "one"),
                                        "two",
                                        List.of(Map.of("s", "two")),
                                        "b",
                                        "b"))
                        .getBytes());
    }

    @Test
    void aRepeatedKeyKeepsItsFirstPositionAndItsLastValueInMapsOfAnySize() {
        Type type = Type.parse("MAP<STRING, STRING>");
        for (int size = 1; size < 80; size++) {
            List<String> keys = new ArrayList<>(
                    IntStream.range(0, size).mapToObj(n -> "k" + "\0".repeat(n)).toList());
            keys.add(keys.get(size / 2));
            byte[] packed = pack(
                    type,
                    out -> keys.forEach(key -> {
                        ValueWriter map = out.child(0);
                        int index = map.size();
                        ValueWriter entry = map.child(index);
                        entry.writeString(Type.MapOf.KEY, key);
                        if (index % 3 > 0) {
                            entry.writeString(Type.MapOf.VALUE, "v" + index);
                        }
                    }));

            MapData map = (MapData) requireNonNull(new RowUnpacker(TypeMapping.toSpark(type)).unpack(packed));
            assertThat(map.numElements()).isEqualTo(size);
            for (int index = 0; index < size; index++) {
                int last = index == size / 2 ? size : index;
                assertThat(map.keyArray().getUTF8String(index)).hasToString(keys.get(index));
                assertThat(map.valueArray().getUTF8String(index))
                        .isEqualTo(last % 3 > 0 ? UTF8String.fromString("v" + last) : null);
            }
        }
    }

    @Test
    void theFirstFieldThatIsWronglyNullIsNamedWhetherOrNotItIsSelected() {
        Type type = Type.parse("xs ARRAY<STRUCT<n: INT NOT NULL>>, id INT NOT NULL, other INT");
        Parser parser = (message, headers, out) -> {
            ValueWriter elements = out.child(0).child(0);
            elements.child(0).writeLong(0, 1);
            elements.child(1);
            elements.child(2);
            out.child(0).writeLong(2, 7);
        };

        for (DataType part : List.of(TypeMapping.toSpark(type), StructType.fromDDL("id INT"), DataTypes.NullType)) {
            assertThatThrownBy(() -> new RowPacker(type, parser, part, Need.CHECK).pack(NO_BYTES, Headers.NONE))
                    .hasMessage("xs[1].n: expected INT NOT NULL, found no value");
        }
        assertThat(new RowPacker(type, parser, StructType.fromDDL("other INT"), Need.NOTHING)
                        .pack(NO_BYTES, Headers.NONE))
                .isEqualTo(unsafe(Type.parse("STRUCT<other: INT>"), Map.of("other", 7))
                        .getBytes());
    }

    @Test
    void whatDoesNotFitTheTypeIsABadMessage() {
        assertThatThrownBy(() -> pack(
                        "xs ARRAY<STRUCT<n: INT NOT NULL>>",
                        out -> out.child(0).child(0).child(0)))
                .hasMessage("xs[0].n: expected INT NOT NULL, found no value");
        assertThatThrownBy(() -> pack("SMALLINT", out -> out.writeLong(0, 32768)))
                .hasMessageContaining("out of range");
        assertThatThrownBy(() -> pack("DECIMAL(3,1)", out -> out.writeUnscaled(0, -1000)))
                .hasMessageContaining("-100.0, which is out of range");
        assertThatThrownBy(() -> pack("STRING", out -> out.writeUtf8(0, new byte[] {-1}, 0, 1)))
                .hasMessageContaining("UTF-8");
        assertThatThrownBy(() -> pack("STRING", out -> out.writeString(0, "\uD800")))
                .hasMessageContaining("surrogate");
    }

    private static void pack(String ddl, Consumer<ValueWriter> parser) {
        pack(Type.parse(ddl), parser);
    }

    private static byte[] pack(Type type, Consumer<ValueWriter> parser) {
        return new RowPacker(type, (message, headers, out) -> parser.accept(out)).pack(NO_BYTES, Headers.NONE);
    }

    private static void copy(Type type, ValueReader in, ValueWriter out, int position, Random order) {
        if (in.isNull(position)) {
            out.writeNull(position);
            return;
        }
        switch (type.kind()) {
            case BOOLEAN -> out.writeBoolean(position, in.readBoolean(position));
            case FLOAT -> out.writeFloat(position, in.readFloat(position));
            case DOUBLE -> out.writeDouble(position, in.readDouble(position));
            case DECIMAL -> {
                if (((Type.Decimal) type).fitsLong() && order.nextBoolean()) {
                    out.writeUnscaled(position, in.readUnscaled(position));
                } else {
                    out.writeDecimal(position, in.readDecimal(position));
                }
            }
            case STRING -> out.writeString(position, in.readString(position));
            case BINARY ->
                out.writeBytes(
                        position,
                        in.readBytes(position).toArray(),
                        0,
                        in.readBytes(position).length());
            case STRUCT, ARRAY, MAP -> {
                ValueReader from = in.child(position);
                ValueWriter to = out.child(position);
                List<Integer> positions =
                        new ArrayList<>(IntStream.range(0, from.size()).boxed().toList());
                if (type instanceof Type.Struct) {
                    Collections.shuffle(positions, order);
                }
                positions.forEach(
                        part -> copy(((Type.Container) type).field(part).type(), from, to, part, order));
            }
            default -> out.writeLong(position, in.readLong(position));
        }
    }

    private static UnsafeRow unsafe(Type type, Object value) {
        List<Expression> column = List.of(new BoundReference(0, TypeMapping.toSpark(type), true));
        return InterpretedUnsafeProjection.createProjection(
                        CollectionConverters.asScala(column).toList())
                .apply(generic(type, value));
    }

    private static InternalRow generic(Type type, Object value) {
        Object converted = CatalystTypeConverters.createToCatalystConverter(TypeMapping.toSpark(type))
                .apply(SparkValues.of(type, value));
        return new GenericInternalRow(new Object[] {converted});
    }
}
