package dev.polytopic.avro.internal.read;

import dev.polytopic.codec.Headers;
import dev.polytopic.codec.Parser;
import dev.polytopic.codec.RecordParser;
import dev.polytopic.codec.Records;
import dev.polytopic.value.BadMessageException;
import dev.polytopic.value.ValueWriter;
import java.util.function.Function;

/** Reads a value, or values in a row, through a tree of readers. Each task has its own. */
public final class AvroParser implements Parser, RecordParser {
    private final Function<AvroInput, PartReader> framing;
    private AvroInput records = new AvroInput(new byte[0], 0);

    /** The framing passes whatever stands before a value, and gives the reader for it. */
    public AvroParser(Function<AvroInput, PartReader> framing) {
        this.framing = framing;
    }

    @Override
    public void parse(byte[] message, Headers headers, ValueWriter out) {
        AvroInput in = new AvroInput(message, 0);
        try {
            framing.apply(in).readValue(in, out);
        } catch (BadMessageException bad) {
            throw explained(bad, in);
        }
        if (in.hasMore()) {
            throw explained(in.leftOver().withHint(Records.HINT), in);
        }
    }

    @Override
    public void open(byte[] message, Headers headers) {
        records = new AvroInput(message, 0);
    }

    @Override
    public boolean parseNext(ValueWriter out, int position) {
        if (!records.hasMore()) {
            return false;
        }
        try {
            framing.apply(records).read(records, out, position);
        } catch (BadMessageException bad) {
            throw explained(bad, records);
        }
        return true;
    }

    /** Core recognizes the other framings, for every codec. */
    private static BadMessageException explained(BadMessageException bad, AvroInput in) {
        return ContainerFile.looksLike(in.bytes())
                ? bad.withHint("it starts like an object container file; set framing to container")
                : bad;
    }
}
