package dev.polytopic.token.internal;

import dev.polytopic.codec.RecordSerializer;
import dev.polytopic.value.OutputBuffer;
import dev.polytopic.value.ValueReader;
import java.util.function.BiFunction;

/** Joins the JSON of many records into one message, a line each. Each task has its own. */
public final class JsonLines implements RecordSerializer {
    private final OutputBuffer out = new OutputBuffer();
    private final BiFunction<ValueReader, Integer, byte[]> printer;

    /** The printer gives the JSON of the record at a position. */
    public JsonLines(BiFunction<ValueReader, Integer, byte[]> printer) {
        this.printer = printer;
    }

    @Override
    public void open() {
        out.setSize(0);
    }

    @Override
    public void add(ValueReader in, int position) {
        out.write(printer.apply(in, position));
        out.write('\n');
    }

    @Override
    public byte[] finish() {
        return out.toArray();
    }
}
