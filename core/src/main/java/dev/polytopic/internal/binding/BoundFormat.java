package dev.polytopic.internal.binding;

import dev.polytopic.codec.BoundCodec;
import dev.polytopic.codec.Codec;
import dev.polytopic.codec.CodecContext;
import dev.polytopic.codec.Option;
import dev.polytopic.codec.Parser;
import dev.polytopic.codec.Records;
import dev.polytopic.codec.Serializer;
import dev.polytopic.codec.Side;
import dev.polytopic.codec.internal.HeaderSerializer;
import dev.polytopic.format.Format;
import dev.polytopic.internal.compression.PayloadCompression;
import dev.polytopic.internal.compression.PayloadEncoding;
import dev.polytopic.internal.mask.Mask;
import dev.polytopic.internal.mask.Masks;
import dev.polytopic.registry.internal.LatestVersion;
import dev.polytopic.text.TextRules;
import dev.polytopic.token.internal.TokenOptions;
import dev.polytopic.type.Type;
import dev.polytopic.validation.ValidationException;
import dev.polytopic.value.BadMessageException;
import dev.polytopic.value.Need;
import java.io.Serializable;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.TreeSet;
import java.util.concurrent.ConcurrentHashMap;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * A format bound to its codec, from which tasks get parsers and serializers. It adds what all codecs share: the size
 * limit, base64, compression, masks and many records a message.
 *
 * <p>Thread-safe once {@linkplain #prepare prepared}. It is serializable though codecs are not: a deserialized copy
 * binds the codec again on first use, once per JVM, with the values that the original
 * {@linkplain CodecContext#pin pinned}.
 */
public final class BoundFormat implements Serializable {
    /** The options that every codec accepts besides its own. */
    public static final List<Option<?>> COMMON_OPTIONS = Stream.<List<Option<?>>>of(
                    List.of(
                            CodecContext.MAX_MESSAGE_BYTES,
                            CodecContext.MAX_DEPTH,
                            CodecContext.RECORDS,
                            CheckedFields.OPTION,
                            PayloadCompression.OPTION,
                            PayloadEncoding.OPTION,
                            EnvelopeOptions.ENVELOPE,
                            EnvelopeOptions.ROW_KEY,
                            EnvelopeOptions.SOURCE_TABLE,
                            Mask.OPTION,
                            Mask.KEY),
                    TextRules.OPTIONS,
                    List.of(TextRules.DECIMAL_FORMAT, TextRules.NULL_VALUE))
            .flatMap(List::stream)
            .toList();

    private static final long serialVersionUID = 1;
    private static final int MAX_REMEMBERED = 4096;
    private static final Map<Identity, Binding> REBOUND = new ConcurrentHashMap<>();

    private final Format format;
    private final BindingPurpose purpose;
    private final HashMap<String, Serializable> pinned = new HashMap<>();
    private boolean prepared;
    private transient volatile @Nullable Binding binding;

    private BoundFormat(Format format, BindingPurpose purpose) {
        this.format = Mask.withKeyFrom(System::getenv, format);
        this.purpose = purpose;
    }

    /**
     * Finds the codec and binds it. Changes nothing outside.
     *
     * @throws ValidationException with every problem of the format
     */
    public static BoundFormat of(Format format, BindingPurpose purpose) {
        return of(format, purpose, Codecs.discover());
    }

    /** As {@link #of(Format, BindingPurpose)}, among codecs that were already found. */
    public static BoundFormat of(Format format, BindingPurpose purpose, Codecs codecs) {
        BoundFormat bound = new BoundFormat(format, purpose);
        bound.binding = bound.bind(codecs);
        return bound;
    }

    /** Binds with some values pinned beforehand. */
    static BoundFormat of(Format format, BindingPurpose purpose, Map<String, Serializable> pins) {
        BoundFormat bound = new BoundFormat(format, purpose);
        bound.pinned.putAll(pins);
        bound.binding = bound.bind(Codecs.discover());
        return bound;
    }

    /**
     * Asks a format's codec to propose a type for sample messages.
     *
     * @throws ValidationException if the codec cannot, or an option is wrong
     * @throws BadMessageException if a sample is not in the format
     */
    public static Type infer(Format format, List<byte[]> samples) {
        return infer(format, samples, Codecs.discover());
    }

    /** As {@link #infer(Format, List)}, among codecs that were already found. */
    public static Type infer(Format format, List<byte[]> samples, Codecs codecs) {
        if (EnvelopeOptions.wrapsRows(format)) {
            return WrappedRows.infer(format, samples, codecs);
        }
        Codec codec = codecs.named(format.codec());
        BindingContext context = new BoundFormat(format, BindingPurpose.PARSING).contextFor(codec);
        return context.checked(() -> codec.infer(context, decompressed(samples, context)))
                .orElseThrow(
                        () -> new ValidationException(codec.name() + " messages do not describe their own schema"));
    }

    private static List<byte[]> decompressed(List<byte[]> samples, CodecContext context) {
        Wrapping wrapping = Wrapping.of(context);
        wrapping.compression().requireLibrary(false);
        return samples.stream().map(wrapping::unwrap).toList();
    }

    /** The formats that sample messages may be in: this one with each set of options that its codec {@linkplain Codec#recognize recognizes}. */
    public static List<Format> recognize(Format format, BindingPurpose purpose, List<byte[]> samples, Codecs codecs) {
        Codec codec = codecs.named(format.codec());
        BindingContext context = new BoundFormat(format, purpose.toValidate()).contextFor(codec);
        return context.checked(() -> codec.recognize(context, samples)).stream()
                .map(format::withOptions)
                .toList();
    }

    /** The format that was bound. If it hashes fields, its options include the key from the environment. */
    public Format format() {
        return format;
    }

    /** What it was bound for. */
    public BindingPurpose purpose() {
        return purpose;
    }

    /** The option {@code envelope}, if it is set. */
    public Optional<EnvelopeName> envelope() {
        return binding().context().given(EnvelopeOptions.ENVELOPE);
    }

    /** The parts of a format whose schema is that of the rows within an envelope. */
    public Optional<WrappedRows> wrapped() {
        return binding().codec() instanceof WrappedRows wrapped ? Optional.of(wrapped) : Optional.empty();
    }

    /** Whether an option {@code mask} is set. Nothing may then show or keep the bytes of a message. */
    public boolean isMasked() {
        return masks().isPresent();
    }

    /** What the options {@code mask} do, if any is set. */
    public Optional<Masks> masks() {
        return binding().masks();
    }

    /** What the codec {@linkplain CodecContext#note noted} as it was bound. */
    public List<String> notes() {
        return binding().context().notes();
    }

    /** Asks the registry for the latest version of the format's subject. Empty if there is no such subject. */
    public Optional<LatestVersion> latestVersion() {
        return binding().codec() instanceof LatestVersion.Source source ? source.latestVersion() : Optional.empty();
    }

    /** The type of the values, or of the rows that they wrap, before they are masked. */
    public Type declaredType() {
        return wrapped()
                .map(wrapped -> wrapped.rows().declaredType())
                .orElseGet(binding().codec()::type);
    }

    /** The type of the values. */
    public Type type() {
        return masks().filter(own -> wrapped().isEmpty())
                .map(Masks::shown)
                .orElseGet(binding().codec()::type);
    }

    /** The rules for parsing string columns that are to be written. The writer's options override the format's. */
    public TextRules columnRules(Map<String, String> writersOptions) {
        Set<String> overridden = new TreeSet<>(String.CASE_INSENSITIVE_ORDER);
        overridden.addAll(writersOptions.keySet());
        Map<String, String> inherited = new HashMap<>(format.options());
        inherited.keySet().removeIf(name -> overridden.contains(name.split("\\.", 2)[0]));
        Format spelling = Format.of(format.codec()).withOptions(inherited).withOptions(writersOptions);
        // This context ignores all but the text options. Problems were already reported when the format and the writer
        // were checked.
        return TextRules.of(new BindingContext(spelling, purpose, TextRules.OPTIONS, pinned));
    }

    /** Runs {@link BoundCodec#prepare}, once. Call it before serializing, when all validation has passed. */
    public void prepare() {
        if (!prepared) {
            binding().prepare();
            prepared = true;
        }
    }

    /** The headers to send with each message that is not null. */
    public Map<String, byte[]> headers() {
        return binding().codec().headers();
    }

    /** What is needed of a field that the query does not select, by the option {@code checkedFields}. */
    public Need needOfUnselected() {
        return binding().context().option(CheckedFields.OPTION).unselected;
    }

    /** A parser for one task. */
    public Parser newParser() {
        if (wrapped().isPresent()) {
            return binding().codec().newParser();
        }
        Parser parser = newUnmaskedParser();
        return masks().map(masks -> masks.around(parser)).orElse(parser);
    }

    private Parser newUnmaskedParser() {
        Parser parser = binding().guard().around(binding().codec().newParser());
        return Wrapping.of(binding().context()).around(parser, declaredType());
    }

    /** A serializer for one task. It is a {@link HeaderSerializer} if each message has headers of its own. */
    public Serializer newSerializer() {
        Serializer own = binding().codec().newSerializer();
        Serializer guarded = guarded(own);
        return own instanceof HeaderSerializer source ? new HeaderSerializer(guarded, source.headers()) : guarded;
    }

    private Serializer guarded(Serializer own) {
        Serializer serializer = masks().map(masks -> masks.quieting(own)).orElse(own);
        return Wrapping.of(binding().context()).around(serializer);
    }

    private Binding binding() {
        Binding current = binding;
        if (current == null) {
            current = rebind();
            binding = current;
        }
        return current;
    }

    private Binding rebind() {
        if (REBOUND.size() >= MAX_REMEMBERED) {
            REBOUND.clear();
        }
        ClassLoader loader = Thread.currentThread().getContextClassLoader();
        return REBOUND.computeIfAbsent(
                new Identity(format, purpose, Map.copyOf(pinned), prepared, loader), identity -> {
                    Binding fresh = bind(Codecs.discover());
                    if (prepared) {
                        fresh.prepare();
                    }
                    return fresh;
                });
    }

    private Binding bind(Codecs codecs) {
        Codec codec = codecs.of(format);
        if (purpose.side() == Side.VALUE && EnvelopeOptions.wrapsRows(format)) {
            return bindWrapped(codec, codecs);
        }
        BindingContext context = contextFor(codec);
        FramingGuard.checkOptions(format, codec, context);
        EnvelopeOptions.check(context);
        BoundCodec single = context.checked(() -> {
            BoundCodec compiled = codec.bind(context);
            context.checkPaths(compiled.type());
            return compiled;
        });
        BoundCodec bound = context.option(CodecContext.RECORDS) == Records.MANY ? new ManyRecords(single) : single;
        // Finds out on the driver whether the codec offers this direction.
        context.checked(purpose.serializing() ? bound::newSerializer : bound::newParser);
        context.requireNullValueUsed();
        context.option(PayloadCompression.OPTION).requireLibrary(purpose.serializing());
        Optional<Masks> masks = Masks.of(context, single.type(), optionsOf(codec));
        return new Binding(bound, context, new FramingGuard(format, codec, context), masks);
    }

    /** The two inner formats enforce the limits and masks. A row is JSON, whatever the envelope's codec. */
    private Binding bindWrapped(Codec codec, Codecs codecs) {
        List<Option<?>> declared = new ArrayList<>(TokenOptions.ALL);
        declared.addAll(optionsOf(codec));
        BindingContext context = new BindingContext(format, purpose, declared, pinned);
        context.checked(() -> codec);
        WrappedRows wrapped = new WrappedRows(format, codec, context, (name, part) -> bindPart(name, part, codecs));
        return new Binding(
                wrapped,
                context,
                new FramingGuard(format, codec, context),
                wrapped.rows().masks());
    }

    /** Pins the part within this format, so that executors get what the part pinned. */
    private BoundFormat bindPart(String name, Format partFormat, Codecs codecs) {
        BoundFormat part = new BoundFormat(partFormat, purpose);
        if (pinned.get(name) instanceof Map<?, ?> pins) {
            pins.forEach((pin, value) -> part.pinned.put((String) pin, (Serializable) value));
        }
        part.binding = part.bind(codecs);
        pinned.putIfAbsent(name, part.pinned);
        return part;
    }

    private BindingContext contextFor(Codec codec) {
        return new BindingContext(format, purpose, optionsOf(codec), pinned);
    }

    static List<Option<?>> optionsOf(Codec codec) {
        List<Option<?>> declared = new ArrayList<>(COMMON_OPTIONS);
        declared.addAll(codec.options());
        return declared;
    }

    @Override
    public String toString() {
        return format.toString();
    }

    private record Binding(BoundCodec codec, BindingContext context, FramingGuard guard, Optional<Masks> masks) {
        void prepare() {
            context.checked(() -> {
                codec.prepare();
                return codec;
            });
        }
    }

    private record Identity(
            Format format,
            BindingPurpose purpose,
            Map<String, Serializable> pinned,
            boolean prepared,
            @Nullable ClassLoader loader) {}
}
