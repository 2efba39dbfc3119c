package dev.polytopic.avro.internal;

import dev.polytopic.codec.CodecContext;
import dev.polytopic.codec.Serializer;
import dev.polytopic.registry.PayloadParser;
import dev.polytopic.registry.RegistrySchema;
import dev.polytopic.registry.SchemaLanguage;
import dev.polytopic.type.Type;
import dev.polytopic.value.Slice;
import java.util.Arrays;
import java.util.List;
import java.util.Optional;
import java.util.stream.Stream;
import org.apache.avro.Schema;

/** Avro as a schema registry knows it. */
final class AvroLanguage implements SchemaLanguage<AvroLanguage.Compiled> {
    private final CodecContext context;

    /** A schema, with its layout unless it is only a writer's, which may be recursive or have no type at all. */
    record Compiled(Schema schema, Optional<Layout> layout) {
        static Compiled of(Layout layout) {
            return new Compiled(layout.schema(), Optional.of(layout));
        }

        Layout own() {
            return layout.orElseThrow();
        }
    }

    AvroLanguage(CodecContext context) {
        this.context = context;
    }

    @Override
    public String schemaType() {
        return "AVRO";
    }

    @Override
    public Compiled ownSchema() {
        return Compiled.of(Layout.of(context));
    }

    @Override
    public Compiled compile(RegistrySchema schema) {
        return Compiled.of(Layout.of(parse(schema), context));
    }

    @Override
    public Compiled compileWriter(RegistrySchema schema, List<Integer> messageIndexes) {
        return new Compiled(parse(schema), Optional.empty());
    }

    @Override
    public Type type(Compiled compiled) {
        return compiled.own().type();
    }

    /** A derived record's name is the same for every type, so it cannot name a subject. */
    @Override
    public Optional<String> recordName(Compiled compiled) {
        boolean named = Names.isNamed(compiled.schema()) && !compiled.own().derived();
        return named ? Optional.of(compiled.schema().getFullName()) : Optional.empty();
    }

    @Override
    public RegistrySchema describe(Compiled compiled) {
        return RegistrySchema.of(schemaType(), compiled.schema().toString());
    }

    @Override
    public PayloadParser newParser(Compiled writer, Compiled reader) {
        PartReader value = resolve(reader.own().newResolution(), writer, reader);
        if (!isBareBytes(writer)) {
            return (message, offset, out) -> value.readMessage(new AvroInput(message, offset), out);
        }
        return (message, offset, out) -> {
            AvroOutput sized = new AvroOutput();
            sized.writeSized(new Slice(message, offset, message.length - offset));
            value.readMessage(new AvroInput(sized.toArray(), 0), out);
        };
    }

    @Override
    public Serializer newSerializer(Compiled compiled) {
        Serializer serializer = Writers.of(compiled.own().shape()).serializer(new byte[0]);
        if (!isBareBytes(compiled)) {
            return serializer;
        }
        return in -> {
            AvroInput sized = new AvroInput(serializer.serialize(in), 0);
            int start = sized.take(sized.readLength());
            return Arrays.copyOfRange(sized.bytes(), start, sized.position());
        };
    }

    @Override
    public List<String> newFields(Compiled writer, Compiled reader) {
        Resolution resolution = reader.own().newResolution();
        resolve(resolution, writer, reader);
        return resolution.skippedFields();
    }

    private static PartReader resolve(Resolution resolution, Compiled writer, Compiled reader) {
        try {
            return resolution.resolveEvent(writer.schema(), reader.own().shape());
        } catch (Mismatch mismatch) {
            throw mismatch.toBadMessage();
        }
    }

    /** Confluent's clients leave out the length when the whole schema is bytes. */
    private static boolean isBareBytes(Compiled compiled) {
        return compiled.schema().getType() == Schema.Type.BYTES;
    }

    private static Schema parse(RegistrySchema schema) {
        return Schemas.parseForeign(Stream.concat(schema.dependencies().values().stream(), Stream.of(schema))
                .map(RegistrySchema::text)
                .distinct()
                .toList());
    }
}
