package dev.polytopic.cli;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.Objects.requireNonNull;

import dev.polytopic.spark.TopicRecords;
import dev.polytopic.spark.internal.catalyst.Catalyst;
import dev.polytopic.spark.internal.row.TypeMapping;
import dev.polytopic.type.Type;
import java.math.BigDecimal;
import java.nio.ByteBuffer;
import java.util.HexFormat;
import java.util.List;
import java.util.Map;
import java.util.function.Function;
import java.util.stream.Stream;
import org.apache.spark.sql.Column;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Row;
import org.apache.spark.sql.functions;
import org.jspecify.annotations.Nullable;

/** Shows a table for each topic, with a struct value's fields as its columns, and one for the bad messages. */
record TableOutput(Console console, BadRows badRows, int limit) implements ReadOutput {
    private static final int CELL_WIDTH = 48;
    private static final int ERROR_WIDTH = 400;

    @Override
    public Delivery take(TopicRecords records, Position position) {
        records.foreachTopic((topic, table) -> {
            // A pattern's table has messages of several topics.
            Dataset<Row> good = badRows.without(table).drop("timestamp", "timestampType");
            Dataset<Row> shown = records.counts().containsKey(topic) ? good.drop("topic") : good;
            Stream<String> metadata =
                    Stream.of(shown.columns()).filter(name -> !name.equals("key") && !name.equals("value"));
            show(
                    topic,
                    shown.select(Stream.concat(metadata, Stream.of("key", "value"))
                            .map(Catalyst::columnNamed)
                            .toArray(Column[]::new)),
                    CELL_WIDTH);
        });
        badRows.of(records)
                .ifPresent(errors -> show(
                        "bad messages",
                        errors.select(
                                functions.col("topic"),
                                functions.col("partition"),
                                functions.col("offset"),
                                badRows.column().getField("side").as("side"),
                                badRows.column().getField("message").as("error")),
                        ERROR_WIDTH));
        return Delivery.DONE;
    }

    private void show(String title, Dataset<Row> table, int cellWidth) {
        Type.Struct type = (Type.Struct) TypeMapping.nullable(TypeMapping.fromSpark(table.schema()));
        JsonValues values = new JsonValues(type);
        Dataset<byte[]> json = JsonLinesOutput.toJson(table);
        List<byte[]> lines = limit == Integer.MAX_VALUE ? json.collectAsList() : json.takeAsList(limit + 1);
        if (lines.isEmpty()) {
            return;
        }
        List<Cells> columns =
                type.fields().stream().flatMap(TableOutput::columnsOf).toList();
        TextTable text = new TextTable(columns.stream().map(Cells::name).toList(), cellWidth);
        lines.stream()
                .limit(limit)
                .map(values::read)
                .forEach(row -> text.add(columns.stream()
                        .map(column -> column.text().apply((Map<?, ?>) requireNonNull(row)))
                        .toList()));
        console.print(Console.escaped(title) + "\n" + text
                + (lines.size() > limit ? "... and more; see --limit and --json\n" : ""));
    }

    private record Cells(String name, Function<Map<?, ?>, String> text) {}

    private static Stream<Cells> columnsOf(Type.Field column) {
        if (!column.name().equals("value")
                || !(column.type() instanceof Type.Struct struct)
                || struct.fields().isEmpty()) {
            Function<@Nullable Object, String> text = textOf(column.type());
            return Stream.of(new Cells(column.name(), row -> text.apply(row.get(column.name()))));
        }
        return struct.fields().stream().map(field -> {
            Function<@Nullable Object, String> text = textOf(field.type());
            String ofTombstone = field.equals(struct.field(0)) ? "(tombstone)" : "";
            return new Cells(
                    field.name(),
                    row -> row.get("value") instanceof Map<?, ?> value
                            ? text.apply(value.get(field.name()))
                            : ofTombstone);
        });
    }

    private static Function<@Nullable Object, String> textOf(Type type) {
        JsonValues json = new JsonValues(type);
        return value -> {
            if (value instanceof ByteBuffer bytes) {
                byte[] array = new byte[bytes.remaining()];
                bytes.duplicate().get(array);
                String text = new String(array, UTF_8);
                return text.chars().anyMatch(c -> c == 0xFFFD || Character.isISOControl(c))
                        ? "0x" + HexFormat.of().formatHex(array)
                        : text;
            }
            if (value instanceof Map || value instanceof List) {
                return new String(json.print(value), UTF_8);
            }
            return value instanceof BigDecimal decimal ? decimal.toPlainString() : String.valueOf(value);
        };
    }
}
