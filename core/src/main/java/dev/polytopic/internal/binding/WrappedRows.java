package dev.polytopic.internal.binding;

import dev.polytopic.codec.BoundCodec;
import dev.polytopic.codec.Codec;
import dev.polytopic.codec.CodecContext;
import dev.polytopic.codec.Headers;
import dev.polytopic.codec.Parser;
import dev.polytopic.codec.Records;
import dev.polytopic.codec.internal.NameMatching;
import dev.polytopic.format.Format;
import dev.polytopic.internal.change.Canal;
import dev.polytopic.internal.change.DebeziumMongo;
import dev.polytopic.internal.change.Dialect;
import dev.polytopic.internal.change.Dms;
import dev.polytopic.internal.change.Event;
import dev.polytopic.internal.change.Fields;
import dev.polytopic.internal.change.GoldenGate;
import dev.polytopic.internal.change.Maxwell;
import dev.polytopic.internal.mask.MaskedErrors;
import dev.polytopic.registry.Framing;
import dev.polytopic.registry.Framings;
import dev.polytopic.token.internal.TokenOptions;
import dev.polytopic.type.Type;
import dev.polytopic.validation.ValidationException;
import dev.polytopic.value.BadMessageException;
import dev.polytopic.value.Utf8;
import dev.polytopic.value.ValueWriter;
import dev.polytopic.value.internal.JavaValueWriter;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.function.BiFunction;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/**
 * Reads change events for which the user's schema describes only the row. One format reads the envelope and leaves each
 * row as JSON text. A second parses that text, so that masks and all other options apply to a row as to any message.
 *
 * <p>Outside the views, a message reads as an ARRAY of {@code row} and {@code op}.
 */
public final class WrappedRows implements BoundCodec {
    private final BoundFormat envelopes;
    private final BoundFormat rows;
    private final Dialect dialect;
    private final Pattern tables;
    private final boolean hasSourceTable;
    private final NameMatching names;

    /** Reads the envelopes of one task. */
    public interface Reader {
        /**
         * The event in a message; null if it counts as a tombstone.
         *
         * @throws BadMessageException if the envelope is bad. Its rows are yet to be parsed
         */
        @Nullable
        Event read(byte @Nullable [] key, byte[] message, Headers headers);
    }

    /** The binder takes a part's name and its format. */
    WrappedRows(Format format, Codec codec, CodecContext context, BiFunction<String, Format, BoundFormat> binder) {
        EnvelopeName name = context.given(EnvelopeOptions.ENVELOPE).orElseThrow();
        check(name, format, codec, context);
        BoundFormat asGiven = binder.apply("rows", EnvelopeOptions.ofRows(format));
        if (!(asGiven.declaredType() instanceof Type.Struct columns)) {
            throw new ValidationException("envelope: " + name + " needs the schema of a row, which is a STRUCT");
        }
        Map<String, String> spelling = name == EnvelopeName.CANAL ? Canal.optionsOf(columns) : Map.of();
        rows = spelling.isEmpty()
                ? asGiven
                : binder.apply("rows", asGiven.format().withOptions(spelling));
        names = context.option(NameMatching.OPTION);
        hasSourceTable = context.given(EnvelopeOptions.SOURCE_TABLE).isPresent();
        rows.notes().forEach(context::note);
        dialect = switch (name) {
            case DEBEZIUM_MONGODB -> new DebeziumMongo();
            case CANAL -> new Canal(columns, names);
            case MAXWELL -> new Maxwell(columns, names);
            case GOLDENGATE -> new GoldenGate();
            case DMS -> new Dms();
            case DEBEZIUM, DEBEZIUM_FLAT, NONE -> throw new IllegalArgumentException(name + " wraps no rows");
        };
        envelopes = binder.apply("envelopes", EnvelopeOptions.ofFields(format, dialect.fields()));
        tables = Pattern.compile(
                context.given(EnvelopeOptions.SOURCE_TABLE).orElse(".*"), Pattern.CASE_INSENSITIVE | Pattern.DOTALL);
    }

    private static void check(EnvelopeName name, Format format, Codec codec, CodecContext context) {
        String envelope = "envelope: " + name;
        if (context.isSerializing()) {
            throw new ValidationException(envelope
                    + " is only read; to write such messages, declare all their fields in place of the option");
        }
        if (context.option(CodecContext.RECORDS) == Records.MANY) {
            throw new ValidationException(envelope + " takes one record a message; remove the option records");
        }
        if (context.option(TokenOptions.STRUCTS_AS_ARRAYS)) {
            throw new ValidationException(envelope + " names its columns; remove the option structsAsArrays");
        }
        // These two envelopes inspect a row column by column, to convert bytes or to find what an update omits.
        if (context.option(TokenOptions.EXPAND_DOTTED_NAMES)
                && (name == EnvelopeName.CANAL || name == EnvelopeName.GOLDENGATE)) {
            throw new ValidationException(
                    envelope + " takes no expandDottedNames; declare such a column with its name in backticks");
        }
        if (format.options().containsKey(EnvelopeOptions.EVENT_ATTRIBUTES)) {
            throw new ValidationException(
                    envelope + " has only a row's columns; remove the option " + EnvelopeOptions.EVENT_ATTRIBUTES);
        }
        // Only MongoDB's rows are text in any codec, and only a registry says how to read some fields of such a
        // message.
        boolean isResolved = name == EnvelopeName.DEBEZIUM_MONGODB
                && Framings.declaredIn(format.options())
                        .flatMap(Framing::registry)
                        .isPresent();
        if (!isResolved && !codec.options().contains(TokenOptions.UNKNOWN_FIELDS)) {
            throw new ValidationException(envelope + " reads JSON, and not " + codec.name()
                    + (name == EnvelopeName.DEBEZIUM_MONGODB ? " without a registry's framing" : ""));
        }
    }

    /** The format of a row's text. */
    public BoundFormat rows() {
        return rows;
    }

    /** Which members of a row's text feed a column. */
    public NameMatching names() {
        return names;
    }

    /** Whether the user has chosen one of the database's tables with {@code sourceTable}. */
    public boolean hasSourceTable() {
        return hasSourceTable;
    }

    public Dialect dialect() {
        return dialect;
    }

    /** A reader for one task. It treats a message about any table but {@code sourceTable} as a control event. */
    public Reader newReader() {
        Parser parser = envelopes.newParser();
        Type type = envelopes.type();
        return (key, message, headers) -> {
            try {
                if (!(JavaValueWriter.collect(type, out -> parser.parse(message, headers, out))
                        instanceof Map<?, ?> fields)) {
                    return null;
                }
                Event event = dialect.read(new Fields(fields), key);
                return isWanted(event.table()) ? event : Event.CONTROL;
            } catch (BadMessageException bad) {
                throw rows.isMasked() ? MaskedErrors.withoutValues(type, bad) : bad;
            }
        };
    }

    private boolean isWanted(String table) {
        return tables.matcher(table).matches()
                || tables.matcher(table.substring(table.lastIndexOf('.') + 1)).matches();
    }

    /** A reader of the envelopes of a format that has no schema yet, nor options for its fields. */
    public static Reader readerOf(Format format, BindingPurpose purpose, Codecs codecs) {
        return BoundFormat.of(format.withSchema("unused STRING"), purpose, codecs)
                .wrapped()
                .orElseThrow()
                .newReader();
    }

    /** The type that the codec proposes for the rows of some messages. */
    static Type infer(Format format, List<byte[]> samples, Codecs codecs) {
        Reader reader = readerOf(format, BindingPurpose.PARSING, codecs);
        List<byte[]> texts = samples.stream()
                .map(sample -> reader.read(null, sample, Headers.NONE))
                .filter(Objects::nonNull)
                .flatMap(event -> event.rows().stream())
                .map(Event.Row::text)
                .filter(Objects::nonNull)
                .map(Utf8::encode)
                .toList();
        if (texts.isEmpty()) {
            throw new ValidationException("no sample has a row");
        }
        return BoundFormat.infer(EnvelopeOptions.ofRows(format), texts, codecs);
    }

    /** A row's type with every column nullable, since a delete may carry only some. */
    public static Type.Struct partial(Type row) {
        return new Type.Struct(((Type.Struct) row)
                .fields().stream()
                        .map(column -> Type.Field.optional(column.name(), column.type()))
                        .toList());
    }

    @Override
    public Type type() {
        Type.Struct change = Type.Struct.of(
                Type.Field.optional("row", partial(rows.type())), Type.Field.optional("op", Type.Simple.STRING));
        return new Type.ArrayOf(change, true);
    }

    @Override
    public Parser newParser() {
        Reader reader = newReader();
        Parser parser = rows.newParser();
        return (message, headers, out) -> {
            Event event = reader.read(null, message, headers);
            if (event == null) {
                out.writeNull(0);
                return;
            }
            ValueWriter changes = out.child(0);
            for (Event.Row row : event.rows()) {
                ValueWriter change = changes.child(changes.size());
                try {
                    // A parser always writes to position 0.
                    if (row.text() != null) {
                        parser.parse(Utf8.encode(row.text()), headers, change);
                    }
                } catch (BadMessageException bad) {
                    throw bad.inField(row.path());
                }
                change.writeString(1, event.operation().toString());
            }
        };
    }
}
