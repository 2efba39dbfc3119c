package dev.polytopic.ingest.internal.route;

import static java.util.Objects.requireNonNull;

import com.fasterxml.jackson.databind.DeserializationFeature;
import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.ObjectMapper;
import com.fasterxml.jackson.databind.cfg.JsonNodeFeature;
import com.fasterxml.jackson.databind.json.JsonMapper;
import com.fasterxml.jackson.databind.node.ArrayNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.polytopic.ingest.internal.schema.Fit;
import dev.polytopic.ingest.internal.schema.NewFields;
import dev.polytopic.spark.internal.write.RowJson;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.time.ZoneOffset;
import org.apache.spark.sql.catalyst.InternalRow;
import org.apache.spark.sql.types.DataTypes;
import org.apache.spark.sql.types.StructType;
import org.apache.spark.unsafe.types.UTF8String;
import org.jspecify.annotations.Nullable;

/** Makes the JSON of {@code _rescued} for fields that a schema declares and the table lacks. Each task has its own. */
final class RescuedJson {
    private static final ObjectMapper JSON = JsonMapper.builder()
            .enable(DeserializationFeature.USE_BIG_DECIMAL_FOR_FLOATS)
            .disable(JsonNodeFeature.STRIP_TRAILING_BIGDECIMAL_ZEROES)
            .build();

    private final Fit toNewFields;
    private final RowJson printer;

    private RescuedJson(StructType columns, StructType newFields) {
        toNewFields = Fit.of(columns, DataTypes.NullType, newFields);
        printer = new RowJson(newFields, ZoneOffset.UTC);
    }

    /** Null if the table has all of the columns. */
    static @Nullable RescuedJson of(StructType columns, StructType table) {
        return NewFields.of(columns, table)
                .map(fields -> new RescuedJson(columns, (StructType) fields))
                .orElse(null);
    }

    /** A row's new fields, together with what no schema declares. */
    UTF8String of(InternalRow row, @Nullable UTF8String undeclared) {
        byte[] fields = printer.of((InternalRow) requireNonNull(toNewFields.apply(row, null)));
        try {
            return UTF8String.fromBytes(
                    undeclared == null
                            ? fields
                            : JSON.writeValueAsBytes(
                                    merge(JSON.readTree(fields), JSON.readTree(undeclared.getBytes()))));
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
    }

    /** One member of an object, which has an envelope's row; null if it is absent. */
    static @Nullable UTF8String member(@Nullable UTF8String object, String name) {
        if (object == null || !object.contains(UTF8String.fromString('"' + name + '"'))) {
            return null;
        }
        try {
            JsonNode member = JSON.readTree(object.getBytes()).path(name);
            return member.isObject() ? UTF8String.fromBytes(JSON.writeValueAsBytes(member)) : null;
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
    }

    private static JsonNode merge(JsonNode into, JsonNode more) {
        if (into instanceof ObjectNode object && more.isObject()) {
            more.fieldNames().forEachRemaining(name -> object.set(name, merge(object.path(name), more.path(name))));
            return object;
        }
        if (into instanceof ArrayNode array && more.isArray() && array.size() == more.size()) {
            for (int index = 0; index < array.size(); index++) {
                array.set(index, merge(array.get(index), more.get(index)));
            }
            return array;
        }
        return more;
    }
}
