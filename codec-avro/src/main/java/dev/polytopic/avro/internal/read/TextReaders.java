package dev.polytopic.avro.internal.read;

import dev.polytopic.avro.internal.schema.AvroLogicalType;
import dev.polytopic.codec.Option;
import dev.polytopic.codec.internal.BinaryFormat;
import dev.polytopic.text.ScalarParser;
import dev.polytopic.text.TextRules;
import dev.polytopic.token.internal.TokenOptions;
import dev.polytopic.token.internal.read.JsonInString;
import dev.polytopic.type.Type;
import dev.polytopic.value.Slice;
import java.util.List;
import java.util.Optional;
import org.apache.avro.Schema;

/** Reads what DDL declares from the text or the count that spells it. Tasks share a reader, so each has its own parser. */
record TextReaders(ResolutionOptions options, List<String> path) {
    /** Empty where Avro's own rules decide. */
    Optional<PartReader> of(Schema writer, Type type) {
        if (!options.derived() || AvroLogicalType.of(writer) != AvroLogicalType.NONE) {
            return Optional.empty();
        }
        return switch (writer.getType()) {
            case STRING -> fromString(type);
            case BYTES -> type instanceof Type.Container ? Optional.of(json(type)) : Optional.empty();
            case INT, LONG -> fromCount(writer, type);
            default -> Optional.empty();
        };
    }

    private Optional<PartReader> fromString(Type type) {
        return switch (type.kind()) {
            case STRUCT, ARRAY, MAP -> Optional.of(json(type));
            case DATE, TIMESTAMP, TIMESTAMP_NTZ, INTERVAL, DECIMAL -> Optional.of(text(type));
            // Without the option, Avro's own rule gives the bytes of the text itself.
            case BINARY -> options.binaryFormatAt().apply(path).map(TextReaders::bytes);
            default -> Optional.empty();
        };
    }

    private Optional<PartReader> fromCount(Schema writer, Type type) {
        Optional<Option<?>> unit = switch (type.kind()) {
            case DATE -> Optional.of(TextRules.DATE_UNIT);
            case TIMESTAMP, TIMESTAMP_NTZ -> Optional.of(TextRules.TIMESTAMP_UNIT);
            default -> Optional.empty();
        };
        if (unit.filter(option -> rules().given(option).isPresent()).isEmpty()) {
            return Optional.empty();
        }
        ThreadLocal<ScalarParser> parsers = parsers(rules().withPlainNumbers(), type);
        boolean isInt = writer.getType() == Schema.Type.INT;
        return Optional.of((in, out, position) ->
                parsers.get().parse(Long.toString(isInt ? in.readInt() : in.readLong()), out, position));
    }

    private PartReader text(Type type) {
        ThreadLocal<ScalarParser> parsers = parsers(rules(), type);
        return (in, out, position) -> {
            Slice text = in.readSized();
            parsers.get().parse(text.array(), text.offset(), text.length(), out, position);
        };
    }

    private PartReader json(Type type) {
        TokenOptions spelling = options.jsonAt().apply(path);
        ThreadLocal<JsonInString> readers = ThreadLocal.withInitial(() -> new JsonInString(type, spelling));
        return (in, out, position) -> readers.get().read(in.readSized(), out, position);
    }

    private static PartReader bytes(BinaryFormat format) {
        return (in, out, position) -> {
            byte[] bytes = format.decode(in.readSized().toString());
            out.writeBytes(position, bytes, 0, bytes.length);
        };
    }

    private TextRules rules() {
        return options.jsonAt().apply(path).rules();
    }

    private static ThreadLocal<ScalarParser> parsers(TextRules rules, Type type) {
        return ThreadLocal.withInitial(() -> rules.parser(type));
    }
}
