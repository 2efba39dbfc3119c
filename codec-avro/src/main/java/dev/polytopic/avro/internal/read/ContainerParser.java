package dev.polytopic.avro.internal.read;

import static java.util.Objects.requireNonNull;

import dev.polytopic.codec.Headers;
import dev.polytopic.codec.Parser;
import dev.polytopic.codec.RecordParser;
import dev.polytopic.codec.Records;
import dev.polytopic.value.BadMessageException;
import dev.polytopic.value.BadMessageException.Kind;
import dev.polytopic.value.ValueWriter;
import java.util.HashMap;
import java.util.Map;
import java.util.function.Function;
import org.apache.avro.Schema;
import org.jspecify.annotations.Nullable;

/** Reads object container files, each with the schema that it carries. Each task has its own. */
public final class ContainerParser implements Parser, RecordParser {
    private static final int MAX_REMEMBERED = 8;

    private final Map<String, PartReader> readers = new HashMap<>();
    private final Function<Schema, PartReader> resolver;
    private final int width;
    private final int maxBytes;
    private @Nullable ContainerFile file;
    private PartReader reader = PlainReader.NOTHING;
    private AvroInput records = new AvroInput(new byte[0], 0);
    private long leftInBlock;

    /** The width is how many values a record makes. */
    public ContainerParser(Function<Schema, PartReader> resolver, int width, int maxBytes) {
        this.resolver = resolver;
        this.width = width;
        this.maxBytes = maxBytes;
    }

    @Override
    public void parse(byte[] message, Headers headers, ValueWriter out) {
        open(message, headers);
        if (!nextBlock()) {
            throw notOneRecord("none");
        }
        if (leftInBlock != 1 || requireNonNull(file).nextBlock() != null) {
            throw notOneRecord(leftInBlock == 1 ? "several" : "a block of " + leftInBlock);
        }
        reader.readMessage(records, out);
    }

    @Override
    public void open(byte[] message, Headers headers) {
        ContainerFile opened = new ContainerFile(message);
        if (readers.size() > MAX_REMEMBERED) {
            readers.clear();
        }
        reader = readers.computeIfAbsent(opened.schemaText(), text -> resolver.apply(opened.schema()));
        file = opened;
        records = new AvroInput(message, message.length);
        leftInBlock = 0;
    }

    @Override
    public boolean parseNext(ValueWriter out, int position) {
        if (leftInBlock == 0 && !nextBlock()) {
            return false;
        }
        leftInBlock--;
        int start = records.position();
        reader.read(records, out, position);
        if (records.position() == start) {
            records.checkCount(1, width);
        }
        return true;
    }

    private boolean nextBlock() {
        records.expectEnd();
        ContainerFile.Block block = requireNonNull(file).nextBlock();
        if (block == null) {
            return false;
        }
        records.continueIn(file.expand(block, maxBytes));
        leftInBlock = block.count();
        return true;
    }

    private static BadMessageException notOneRecord(String found) {
        return new BadMessageException(Kind.FRAMING, "a container of one record", found).withHint(Records.HINT);
    }
}
