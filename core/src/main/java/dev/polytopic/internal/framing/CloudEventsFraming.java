package dev.polytopic.internal.framing;

import com.google.auto.service.AutoService;
import dev.polytopic.codec.BoundCodec;
import dev.polytopic.codec.Codec;
import dev.polytopic.codec.CodecContext;
import dev.polytopic.codec.Headers;
import dev.polytopic.codec.Option;
import dev.polytopic.codec.Parser;
import dev.polytopic.codec.Serializer;
import dev.polytopic.codec.Side;
import dev.polytopic.codec.internal.HeaderSerializer;
import dev.polytopic.registry.BoundFraming;
import dev.polytopic.registry.Frame;
import dev.polytopic.registry.Framing;
import dev.polytopic.registry.PayloadParser;
import dev.polytopic.registry.Payloads;
import dev.polytopic.registry.RegistrySchema;
import dev.polytopic.registry.SchemaLanguage;
import dev.polytopic.registry.internal.FramingOptions;
import dev.polytopic.token.internal.JsonMessages;
import dev.polytopic.type.Type;
import dev.polytopic.value.BadMessageException;
import dev.polytopic.value.BadMessageException.Kind;
import dev.polytopic.value.Slice;
import dev.polytopic.value.Utf8;
import dev.polytopic.value.internal.FieldWriter;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Optional;
import java.util.stream.Stream;

/** {@code framing: cloudevents}: attributes in headers, or in a JSON wrapper around the data. The schema is the data's. */
@AutoService(Framing.class)
public final class CloudEventsFraming implements Framing {
    private static final Option<List<String>> ATTRIBUTES = Option.of(
            "cloudEventsAttributes",
            "names of attributes between commas, such as id, type, time",
            "The attributes that are fields of the value, each as ce_NAME.",
            CloudEventsFraming::namesIn);

    private static final Option<Mode> MODE = Option.choice(
                    "cloudEventsMode", Mode.class, "Whether writing puts the attributes in headers, or in a wrapper.")
            .withDefault("binary");

    private static final Option<String> SOURCE =
            Option.text("cloudEventsSource", "The source of a written event that has no ce_source.");

    private static final Option<String> TYPE =
            Option.text("cloudEventsType", "The type of a written event that has no ce_type.");

    /** The JSON codec declares it. */
    private static final Option<String> ENCODING = Option.text("encoding", "The encoding of text.");

    private static final Option<String> FRAMING = Option.text(FramingOptions.FRAMING, "The name of this framing.");

    private static final String USUAL_ATTRIBUTES = "id, source, type, time";

    private static final String BYTE_ORDER_MARK = "\uFEFF";

    private enum Mode {
        BINARY,
        STRUCTURED
    }

    @Override
    public String name() {
        return "cloudevents";
    }

    @Override
    public Optional<String> registry() {
        return Optional.empty();
    }

    @Override
    public List<Option<?>> options() {
        return List.of(ATTRIBUTES, MODE, SOURCE, TYPE);
    }

    @Override
    public Optional<String> schemaId(byte[] message, Headers headers, Side side) {
        return Optional.empty();
    }

    @Override
    public List<String> headerNames(Side side) {
        return List.of(CloudEvent.CONTENT_TYPE, CloudEvent.SPEC_VERSION);
    }

    @Override
    public Optional<Match> recognize(byte[] message, Headers headers, Side side) {
        if (side == Side.KEY || !CloudEvent.isPossible(message, headers)) {
            return Optional.empty();
        }
        try {
            CloudEvent event = CloudEvent.of(message, headers);
            Map<String, String> options = event.isStructured()
                    ? Map.of(ATTRIBUTES.name(), USUAL_ATTRIBUTES, MODE.name(), "structured")
                    : Map.of(ATTRIBUTES.name(), USUAL_ATTRIBUTES);
            return Optional.of(new Match(
                    "a CloudEvent",
                    List.of(options, event.isStructured() ? Map.of(MODE.name(), "structured") : Map.of()),
                    Stream.ofNullable(event.data()).toList()));
        } catch (BadMessageException other) {
            return Optional.empty();
        }
    }

    @Override
    public BoundFraming bindTo(CodecContext context, SchemaLanguage<?> language) {
        return bindTo(context, PayloadKind.of(context, language));
    }

    /** A codec that has no option {@code framing}, with this one. An event names no schema, so its data may be in any. */
    public Codec around(Codec codec) {
        return new OfEvents(codec, this);
    }

    private record OfEvents(Codec data, CloudEventsFraming framing) implements Codec {
        @Override
        public String name() {
            return data.name();
        }

        @Override
        public List<Option<?>> options() {
            return Stream.of(framing.options(), List.<Option<?>>of(FRAMING), data.options())
                    .flatMap(List::stream)
                    .toList();
        }

        @Override
        public BoundCodec bind(CodecContext context) {
            return bindTo(context, PayloadKind.of(data)).around(data.bind(context));
        }
    }

    private static BoundFraming bindTo(CodecContext context, PayloadKind kind) {
        if (context.side() == Side.KEY) {
            context.problem("framing: cloudevents belongs to the value");
        }
        List<String> names = context.given(ATTRIBUTES).orElse(List.of());
        return new Bound(names, kind, settingsOf(context, names, kind));
    }

    private static EventWriter.Settings settingsOf(CodecContext context, List<String> names, PayloadKind kind) {
        Map<String, String> usual = new LinkedHashMap<>();
        context.given(SOURCE).or(context::topic).ifPresent(source -> usual.put("source", source));
        context.given(TYPE).or(context::topic).ifPresent(type -> usual.put("type", type));
        // A job must give the same messages when it is repeated, so only the topics of a test get random ids.
        boolean isTest = context.registry()
                .filter(registry -> registry.urls().get(0).getScheme().equals("mock"))
                .isPresent();
        if (context.isSerializing() && !names.contains("id") && !isTest) {
            context.problem("each CloudEvent needs an id; list id in the option cloudEventsAttributes,"
                    + " and give the rows a column ce_id");
        }
        boolean isUtf8 = context.given(ENCODING).orElse("utf8").strip().matches("(?i)utf-?8");
        return new EventWriter.Settings(
                usual,
                kind.mediaType,
                context.option(MODE) == Mode.STRUCTURED,
                kind == PayloadKind.JSON && isUtf8,
                isTest);
    }

    private static List<String> namesIn(String text) {
        List<String> names = Stream.of(text.toLowerCase(Locale.ROOT).split(",", -1))
                .map(String::strip)
                .distinct()
                .toList();
        if (!names.stream().allMatch(name -> name.matches("(?!data$)[a-z0-9]+"))) {
            throw new IllegalArgumentException();
        }
        return names;
    }

    /** An event has no frame that names a schema, so all the work is done around the codec. */
    private record Bound(List<String> names, PayloadKind kind, EventWriter.Settings settings) implements BoundFraming {
        @Override
        public Parser newParser(Payloads payloads) {
            PayloadParser data = payloads.parserFor(new Frame("", List.of()));
            return (message, headers, out) -> data.parse(message, 0, out);
        }

        @Override
        public Serializer newSerializer(Frame frame, RegistrySchema schema, Serializer payloads) {
            return payloads;
        }

        @Override
        public BoundCodec around(BoundCodec codec) {
            return new Events(codec, new EventAttributes(names, codec.type()), kind, settings);
        }
    }

    private record Events(BoundCodec data, EventAttributes fields, PayloadKind kind, EventWriter.Settings settings)
            implements BoundCodec {
        @Override
        public Type type() {
            return fields.type();
        }

        @Override
        public Parser newParser() {
            Parser parser = data.newParser();
            boolean isStruct = type() instanceof Type.Struct;
            // Hide Spark's own writer from the parser, which could finish the row through it before we add the
            // attributes.
            FieldWriter unfinished = new FieldWriter(0);
            return (message, headers, out) -> {
                CloudEvent event = CloudEvent.of(message, headers);
                if (event.isInline() && kind != PayloadKind.JSON) {
                    throw new BadMessageException(Kind.FRAMING, "data_base64 in the event", "data in JSON")
                            .withHint(
                                    kind == PayloadKind.AVRO || kind == PayloadKind.PROTOBUF
                                            ? "use the json codec, or set " + JsonMessages.OPTION.name() + " to true"
                                            : "use the json codec; text in data needs a datacontenttype");
                }
                Slice payload = event.data();
                if (payload != null && (payload.length() > 0 || kind != PayloadKind.JSON)) {
                    parser.parse(
                            event.isStructured() ? unwrapped(event, payload) : message,
                            Headers.NONE,
                            fields.isEmpty() ? out : unfinished.of(out));
                } else if (isStruct) {
                    out.child(0); // An event without data is no tombstone.
                } else {
                    throw BadMessageException.missing(type()).withHint("the event has no data");
                }
                if (!fields.isEmpty()) {
                    fields.write(event.attributes(), out.child(0));
                }
            };
        }

        /** A byte-order mark tells the codec that text is UTF-8 by now. JSON that is read as such needs none. */
        private byte[] unwrapped(CloudEvent event, Slice payload) {
            if (!event.isUtf8() || !kind.isText() || settings.isInline()) {
                return payload.toArray();
            }
            Utf8.check(payload.array(), payload.offset(), payload.length());
            String text = payload.toString();
            return Utf8.encode(text.startsWith(BYTE_ORDER_MARK) ? text : BYTE_ORDER_MARK + text);
        }

        @Override
        public Serializer newSerializer() {
            EventWriter writer = new EventWriter(settings, fields, data.newSerializer());
            return settings.isStructured() ? writer : new HeaderSerializer(writer, writer::headers);
        }

        @Override
        public void prepare() {
            data.prepare();
        }

        @Override
        public Map<String, byte[]> headers() {
            return settings.commonHeaders();
        }
    }
}
