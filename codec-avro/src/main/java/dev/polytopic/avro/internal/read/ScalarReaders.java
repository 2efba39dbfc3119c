package dev.polytopic.avro.internal.read;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.polytopic.avro.internal.schema.AvroLogicalType;
import dev.polytopic.avro.internal.schema.Durations;
import dev.polytopic.avro.internal.schema.SchemaMatching;
import dev.polytopic.avro.internal.schema.SchemaMismatch;
import dev.polytopic.avro.internal.schema.TypedSchema;
import dev.polytopic.type.Type;
import dev.polytopic.value.BadMessageException;
import dev.polytopic.value.BadMessageException.Kind;
import dev.polytopic.value.internal.NumberFit;
import dev.polytopic.value.internal.PlainScalar;
import java.nio.ByteBuffer;
import java.util.List;
import java.util.UUID;
import org.apache.avro.Schema;

/** Compiles the reader of one scalar. A logical type that differs from the writer's is converted or refused. */
final class ScalarReaders {
    private final Schema writer;
    private final Schema reader;
    private final Type type;
    private final AvroLogicalType written;
    private final AvroLogicalType wanted;
    private final boolean derived;
    private final boolean roundsWholeNumbers;

    ScalarReaders(Schema writer, TypedSchema.Scalar typed, boolean derived, boolean roundsWholeNumbers) {
        this.writer = writer;
        this.reader = typed.schema();
        this.type = typed.type();
        this.written = AvroLogicalType.of(writer);
        this.wanted = AvroLogicalType.of(reader);
        this.derived = derived;
        this.roundsWholeNumbers = roundsWholeNumbers;
    }

    PartReader compile() {
        if (writer.getType() == reader.getType() && !SchemaMatching.match(writer, reader)) {
            throw SchemaMatching.mismatch(writer, reader);
        }
        if (written.isDecimal() && (wanted.isDecimal() || isPlain(Schema.Type.STRING))) {
            return DecimalReaders.reader(writer, reader, type);
        }
        return switch (writer.getType()) {
            case NULL -> only(isPlain(Schema.Type.NULL), PlainReader.of(PlainScalar.NULL));
            case BOOLEAN -> only(isPlain(Schema.Type.BOOLEAN), PlainReader.of(PlainScalar.BOOLEAN));
            case INT, LONG -> integer();
            case FLOAT ->
                only(
                        isPlain(Schema.Type.FLOAT) || isPlain(Schema.Type.DOUBLE),
                        type == Type.Simple.FLOAT
                                ? PlainReader.of(PlainScalar.FLOAT)
                                : (in, out, position) -> out.writeDouble(position, in.readFloat()));
            case DOUBLE -> only(isPlain(Schema.Type.DOUBLE), PlainReader.of(PlainScalar.DOUBLE));
            case STRING, BYTES -> sized();
            case FIXED -> fixed();
            case ENUM -> only(isPlain(Schema.Type.ENUM) || isPlain(Schema.Type.STRING), symbol());
            case RECORD, ARRAY, MAP, UNION -> throw SchemaMismatch.between(writer, reader);
        };
    }

    private PartReader integer() {
        boolean isInt = writer.getType() == Schema.Type.INT;
        if (written.nanosPerUnit() > 0 && wanted.nanosPerUnit() > 0) {
            return only(written.measuresSameAs(wanted), time(written, isInt));
        }
        if (isPlain(Schema.Type.FLOAT) || isPlain(Schema.Type.DOUBLE)) {
            return only(written == AvroLogicalType.NONE, floating(isInt));
        }
        if (wanted != AvroLogicalType.NONE && wanted != written) {
            // An Avro schema that adds a logical type states the unit. DDL does not.
            if (derived && written == AvroLogicalType.NONE) {
                throw SchemaMismatch.between(
                        writer, reader, unitHint() + "read it as a number, or use an Avro schema that names its unit");
            }
            require(written == AvroLogicalType.NONE && writer.getType() == reader.getType());
            return wanted == AvroLogicalType.DATE ? plainInteger(isInt) : time(wanted, isInt);
        }
        return only(
                writer.getType() == reader.getType() || SchemaMatching.mayPromote(writer, reader), plainInteger(isInt));
    }

    private String unitHint() {
        return switch (type.kind()) {
            case DATE -> "set dateUnit, ";
            case TIMESTAMP, TIMESTAMP_NTZ -> "set timestampUnit, ";
            default -> "";
        };
    }

    private static PartReader plainInteger(boolean isInt) {
        return PlainReader.of(isInt ? PlainScalar.INT : PlainScalar.LONG);
    }

    private PartReader time(AvroLogicalType unit, boolean isInt) {
        long from = unit.nanosPerUnit();
        long to = wanted.nanosPerColumnUnit();
        if (from == to) {
            return plainInteger(isInt);
        }
        if (from == 1) {
            // Timestamps hold microseconds, and finer digits are dropped in every format.
            return (in, out, position) -> out.writeLong(position, Math.floorDiv(in.readLong(), 1000));
        }
        Type target = type;
        if (from > to) {
            return (in, out, position) -> {
                long millis = isInt ? in.readInt() : in.readLong();
                if (millis > Long.MAX_VALUE / 1000 || millis < Long.MIN_VALUE / 1000) {
                    throw NumberFit.outOfRange(target, millis + " milliseconds");
                }
                out.writeLong(position, millis * 1000);
            };
        }
        return (in, out, position) -> {
            long micros = in.readLong();
            if (micros % 1000 != 0) {
                throw new BadMessageException(Kind.VALUE, "whole milliseconds", micros + " microseconds")
                        .withHint("use time-micros in the schema");
            }
            out.writeLong(position, micros / 1000);
        };
    }

    /** Avro would round an integer that has too many digits. */
    private PartReader floating(boolean isInt) {
        Type target = type;
        boolean rounds = roundsWholeNumbers;
        return (in, out, position) -> {
            long value = isInt ? in.readInt() : in.readLong();
            double converted = target == Type.Simple.FLOAT ? (double) (float) value : (double) value;
            if (!rounds && ((long) converted != value || value == Long.MAX_VALUE)) {
                throw NumberFit.inexact(target, value);
            }
            if (target == Type.Simple.FLOAT) {
                out.writeFloat(position, (float) converted);
            } else {
                out.writeDouble(position, converted);
            }
        };
    }

    private PartReader sized() {
        if (isPlain(Schema.Type.BYTES)) {
            return PlainReader.of(PlainScalar.BYTES);
        }
        require(isPlain(Schema.Type.STRING)
                || (wanted == AvroLogicalType.UUID && writer.getType() == Schema.Type.STRING));
        return PlainReader.of(PlainScalar.TEXT);
    }

    private PartReader fixed() {
        int size = writer.getFixedSize();
        if (type == Type.Simple.INTERVAL && Durations.isOne(writer)) {
            return (in, out, position) -> out.writeLong(position, Durations.toMicros(in.bytes(), in.take(size)));
        }
        boolean sameSize = reader.getType() == Schema.Type.FIXED && reader.getFixedSize() == size;
        if (wanted == AvroLogicalType.UUID || isPlain(Schema.Type.STRING)) {
            require(written == AvroLogicalType.UUID || (written == AvroLogicalType.NONE && sameSize));
            return (in, out, position) -> {
                ByteBuffer bits = ByteBuffer.wrap(in.bytes(), in.take(size), size);
                out.writeString(position, new UUID(bits.getLong(), bits.getLong()).toString());
            };
        }
        require(isPlain(Schema.Type.BYTES) || (isPlain(Schema.Type.FIXED) && sameSize));
        return (in, out, position) -> out.writeBytes(position, in.bytes(), in.take(size), size);
    }

    private PartReader symbol() {
        Schema target = reader;
        List<String> symbols = writer.getEnumSymbols();
        byte[][] texts = new byte[symbols.size()][];
        for (int index = 0; index < texts.length; index++) {
            String symbol = symbols.get(index);
            boolean known = target.getType() != Schema.Type.ENUM || target.hasEnumSymbol(symbol);
            String text = known ? symbol : target.getEnumDefault();
            if (text != null) {
                texts[index] = text.getBytes(UTF_8);
            }
        }
        return (in, out, position) -> {
            int index = in.readIndex(texts.length, "enum symbols");
            byte[] text = texts[index];
            if (text == null) {
                throw new BadMessageException(
                                Kind.SCHEMA,
                                "one of " + target.getEnumSymbols(),
                                BadMessageException.quote(symbols.get(index)))
                        .withHint("add the symbol to the enum, or give the enum a default");
            }
            out.writeUtf8(position, text, 0, text.length);
        };
    }

    private boolean isPlain(Schema.Type expected) {
        return reader.getType() == expected && wanted == AvroLogicalType.NONE;
    }

    private PartReader only(boolean compatible, PartReader result) {
        require(compatible);
        return result;
    }

    private void require(boolean compatible) {
        if (!compatible) {
            throw SchemaMismatch.between(writer, reader);
        }
    }
}
