package dev.polytopic.spark.internal.write;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.io.CharArrayWriter;
import java.time.ZoneId;
import org.apache.spark.sql.catalyst.InternalRow;
import org.apache.spark.sql.catalyst.json.JSONOptions;
import org.apache.spark.sql.catalyst.json.JacksonGenerator;
import org.apache.spark.sql.types.StructType;

/** Prints whole rows as {@code to_json} does, with no null left out and no time rounded. Each task has its own. */
public final class RowJson {
    private final CharArrayWriter text = new CharArrayWriter();
    private final JacksonGenerator generator;

    public RowJson(StructType type, ZoneId zone) {
        scala.collection.immutable.Map<String, String> options = new scala.collection.immutable.Map.Map3<>(
                "ignoreNullFields", "false",
                "timestampFormat", "yyyy-MM-dd'T'HH:mm:ss.SSSSSSXXX",
                "timestampNTZFormat", "yyyy-MM-dd'T'HH:mm:ss.SSSSSS");
        generator = new JacksonGenerator(type, text, new JSONOptions(options, zone.getId(), ""));
    }

    public byte[] of(InternalRow row) {
        text.reset();
        generator.write(row);
        generator.flush();
        return text.toString().getBytes(UTF_8);
    }
}
