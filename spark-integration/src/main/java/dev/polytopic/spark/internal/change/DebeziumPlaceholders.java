package dev.polytopic.spark.internal.change;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.polytopic.internal.binding.BoundFormat;
import dev.polytopic.internal.envelope.MaskedViews;
import java.util.Arrays;
import java.util.Base64;
import java.util.HexFormat;
import java.util.List;
import java.util.Set;
import java.util.UUID;
import java.util.function.Predicate;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.apache.spark.sql.catalyst.util.ArrayData;
import org.apache.spark.sql.catalyst.util.MapData;
import org.apache.spark.sql.types.ArrayType;
import org.apache.spark.sql.types.BinaryType;
import org.apache.spark.sql.types.DataType;
import org.apache.spark.sql.types.DataTypes;
import org.apache.spark.sql.types.MapType;
import org.apache.spark.sql.types.StringType;
import org.apache.spark.sql.types.StructField;
import org.apache.spark.sql.types.StructType;
import org.apache.spark.unsafe.types.UTF8String;
import org.jspecify.annotations.Nullable;

/**
 * Recognizes Debezium's placeholder for an omitted value, which is spelled differently in each type. PostgreSQL stores
 * a large value apart from its row (TOAST), and does not send it with an update that leaves it unchanged. Oracle does
 * the same with a LOB.
 */
final class DebeziumPlaceholders {
    private static final Set<DataType> ELEMENTS_WITH_PLACEHOLDER =
            Set.of(DataTypes.StringType, DataTypes.IntegerType, DataTypes.LongType, DataTypes.DateType);

    private final List<DataType> declared;
    private final List<List<String>> hashedBytes;
    private final byte[] bytes;
    private final Set<UTF8String> spellings;
    private final List<Predicate<Object>> tests;

    /** Takes the columns that can hold a value, in their types before masking. */
    DebeziumPlaceholders(String placeholder, StructField[] columns, DataType row, BoundFormat format) {
        declared = Stream.of(columns)
                .map(column -> DebeziumEnvelope.typeIn(row, column.name()))
                .toList();
        bytes = placeholder.startsWith("hex:")
                ? HexFormat.of().parseHex(placeholder.substring("hex:".length()))
                : placeholder.getBytes(UTF_8);
        String text = new String(bytes, UTF_8);
        // As text; as bytes, in each binary.handling.mode; as a uuid; and as an hstore.
        spellings = Stream.of(
                        text,
                        Base64.getEncoder().encodeToString(bytes),
                        Base64.getUrlEncoder().encodeToString(bytes),
                        HexFormat.of().formatHex(bytes),
                        UUID.nameUUIDFromBytes(bytes).toString(),
                        "{\"" + text + "\":\"" + text + "\"}")
                .flatMap(plain -> Stream.concat(Stream.of(plain), MaskedViews.hashesOf(format, plain, bytes)))
                .map(UTF8String::fromString)
                .collect(Collectors.toSet());
        hashedBytes = IntStream.range(0, bytes.length)
                .mapToObj(at -> MaskedViews.hashesOf(format, bytes[at]))
                .toList();
        tests = Stream.of(columns).map(column -> testOf(column.dataType())).toList();
    }

    /** Whether a value of one of the row's columns, as Spark holds it, is the placeholder. */
    boolean is(int column, @Nullable Object value) {
        return value != null && tests.get(column).test(value);
    }

    /** Whether a column's type has no placeholder, so that Debezium sends null for it. */
    boolean isNullIn(int column) {
        return declared.get(column) instanceof ArrayType array
                && !(array.elementType() instanceof StructType
                        || ELEMENTS_WITH_PLACEHOLDER.contains(array.elementType()));
    }

    private Predicate<Object> testOf(DataType type) {
        if (type instanceof StringType) {
            int longest =
                    spellings.stream().mapToInt(UTF8String::numBytes).max().orElseThrow();
            return value -> ((UTF8String) value).numBytes() <= longest && spellings.contains(value);
        }
        if (type instanceof BinaryType) {
            return value -> Arrays.equals((byte[]) value, bytes);
        }
        if (type instanceof MapType map) {
            Predicate<Object> keys = testOf(DataTypes.createArrayType(map.keyType()));
            return value -> keys.test(((MapData) value).keyArray());
        }
        if (type instanceof ArrayType array) {
            DataType element = array.elementType();
            Predicate<Object> only = testOf(element);
            return value -> value instanceof ArrayData values
                    && ((values.numElements() == 1 && !values.isNullAt(0))
                            ? only.test(values.get(0, element))
                            : holdsTheBytes(values, element));
        }
        return value -> false;
    }

    /** In an array of numbers, the placeholder has one element for each of its bytes. */
    private boolean holdsTheBytes(ArrayData values, DataType element) {
        return values.numElements() == bytes.length
                && IntStream.range(0, bytes.length)
                        .allMatch(index -> values.get(index, element) instanceof Number number
                                ? number.doubleValue() == bytes[index]
                                : hashedBytes.get(index).contains(String.valueOf(values.get(index, element))));
    }
}
