package dev.polytopic.cli;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.Objects.requireNonNull;

import dev.polytopic.model.MultiTopicModel;
import dev.polytopic.spark.TopicRecords;
import dev.polytopic.spark.internal.catalyst.Catalyst;
import dev.polytopic.spark.internal.read.BadRows;
import dev.polytopic.spark.internal.row.TypeMapping;
import dev.polytopic.spark.internal.sink.JsonLines;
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
record TableOutput(Console console, MultiTopicModel model, BadRows badRows, int limit) implements ReadOutput {
    static final int DEFAULT_LIMIT = 50;
    static final int CELL_WIDTH = 48;

    private static final int ERROR_WIDTH = 400;

    @Override
    public void take(TopicRecords records) {
        records.foreachTopic((topic, table) -> {
            String title = topic + " (" + model.topic(topic).value().codec() + ")";
            if (!ReadOutput.isOfMessages(table)) {
                show(title, table, CELL_WIDTH, TextTable::toString);
                return;
            }
            // A pattern's table has messages of several topics.
            Dataset<Row> good = badRows.without(table).drop("timestamp", "timestampType");
            Dataset<Row> shown = records.counts().containsKey(topic) ? good.drop("topic") : good;
            Stream<String> metadata =
                    Stream.of(shown.columns()).filter(name -> !name.equals("key") && !name.equals("value"));
            show(
                    title,
                    shown.select(Stream.concat(metadata, Stream.of("key", "value"))
                            .map(Catalyst::columnNamed)
                            .toArray(Column[]::new)),
                    CELL_WIDTH,
                    TextTable::toString);
        });
        if (badRows.areKeptAmong(records.counts())) {
            show(
                    "bad messages",
                    records.errors()
                            .select(
                                    functions.col("topic"),
                                    functions.col("partition"),
                                    functions.col("offset"),
                                    badRows.column().getField("side").as("side"),
                                    badRows.column().getField("message").as("error")),
                    ERROR_WIDTH,
                    text -> text.wrapped().toString());
        }
    }

    private void show(String title, Dataset<Row> table, int cellWidth, Function<TextTable, String> render) {
        List<byte[]> lines = firstOf(table, limit);
        if (!lines.isEmpty()) {
            TextTable text = tableOf(table, lines, limit, cellWidth, TableOutput::columnsOf);
            console.print(Console.escaped(title) + "\n" + render.apply(text) + noteOfMore(lines, limit));
        }
    }

    /** The first rows of any frame, under its columns' names. */
    static String render(Dataset<Row> rows, int limit, int cellWidth) {
        List<byte[]> lines = firstOf(rows, limit);
        return tableOf(rows, lines, limit, cellWidth, column -> Stream.of(Cells.of(column))) + noteOfMore(lines, limit);
    }

    /** One more than is shown, to tell whether there are more. */
    private static List<byte[]> firstOf(Dataset<Row> rows, int limit) {
        return limit == Integer.MAX_VALUE
                ? JsonLines.of(rows).collectAsList()
                : JsonLines.of(rows).takeAsList(limit + 1);
    }

    private static TextTable tableOf(
            Dataset<Row> rows,
            List<byte[]> lines,
            int limit,
            int cellWidth,
            Function<Type.Field, Stream<Cells>> cells) {
        Type.Struct type = (Type.Struct) TypeMapping.nullable(TypeMapping.fromSpark(rows.schema()));
        JsonValues values = new JsonValues(type);
        List<Cells> columns = type.fields().stream().flatMap(cells).toList();
        TextTable text = new TextTable(columns.stream().map(Cells::name).toList(), cellWidth);
        lines.stream()
                .limit(limit)
                .map(values::read)
                .forEach(row -> text.add(columns.stream()
                        .map(column -> column.text().apply((Map<?, ?>) requireNonNull(row)))
                        .toList()));
        return text;
    }

    private static String noteOfMore(List<byte[]> lines, int limit) {
        return lines.size() > limit ? "... and more; see --limit and --json\n" : "";
    }

    private record Cells(String name, Function<Map<?, ?>, String> text) {
        static Cells of(Type.Field column) {
            Function<@Nullable Object, String> text = textOf(column.type());
            return new Cells(column.name(), row -> text.apply(row.get(column.name())));
        }
    }

    private static Stream<Cells> columnsOf(Type.Field column) {
        if (!column.name().equals("value")
                || !(column.type() instanceof Type.Struct struct)
                || struct.fields().isEmpty()) {
            return Stream.of(Cells.of(column));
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
