package dev.polytopic.internal.binding;

import dev.polytopic.codec.Codec;
import dev.polytopic.codec.CodecContext;
import dev.polytopic.codec.Headers;
import dev.polytopic.codec.Parser;
import dev.polytopic.codec.Side;
import dev.polytopic.format.Format;
import dev.polytopic.internal.compression.PayloadCompression;
import dev.polytopic.internal.framing.CloudEventsFraming;
import dev.polytopic.registry.Framing;
import dev.polytopic.registry.Framings;
import dev.polytopic.registry.RegistryCodec;
import dev.polytopic.registry.internal.FramingOptions;
import dev.polytopic.registry.internal.SchemaId;
import dev.polytopic.token.internal.JsonMessages;
import dev.polytopic.value.BadMessageException;
import dev.polytopic.value.BadMessageException.Kind;
import java.nio.ByteBuffer;
import java.util.Comparator;
import java.util.List;
import java.util.Locale;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/** Turns a confusing parse error into advice when a message has an undeclared framing or compression. */
final class FramingGuard {
    private static final String FRAMING = FramingOptions.FRAMING;
    private static final int JAVA_STREAM = 0xACED0005;
    private static final int SINGLE_OBJECT_LENGTH = 10;

    private final String codec;
    private final boolean offered;
    private final String declared;
    private final Optional<Framing> plugin;
    private final boolean lacksJsonEncoding;
    private final Side side;
    private final PayloadCompression compression;
    private volatile @Nullable List<Framing> others;

    FramingGuard(Format format, Codec codec, CodecContext context) {
        this.codec = codec.name();
        this.offered = codec.options().stream().anyMatch(option -> option.name().equalsIgnoreCase(FRAMING));
        this.declared = format.options()
                .getOrDefault(FRAMING, "")
                .strip()
                .toLowerCase(Locale.ROOT)
                .replace('_', '-');
        this.plugin = Framings.declaredIn(format.options());
        this.lacksJsonEncoding = codec.options().contains(JsonMessages.OPTION) && !context.option(JsonMessages.OPTION);
        this.side = context.side();
        this.compression = context.option(PayloadCompression.OPTION);
    }

    /** Refuses the registry's options on a format that would ignore them. A {@link RegistryCodec} does so itself. */
    static void checkOptions(Format format, Codec codec, CodecContext context) {
        if (!(codec instanceof RegistryCodec)
                && Framings.declaredIn(format.options()).isEmpty()) {
            FramingOptions.OF_CONFLUENT.stream()
                    .filter(option ->
                            codec.options().contains(option) && format.options().containsKey(option.name()))
                    .forEach(option -> context.problem("the option " + option.name() + " needs framing: confluent"));
        }
    }

    Parser around(Parser parser) {
        String header = SchemaId.headerName(side);
        boolean undecided = offered && declared.isEmpty();
        return (message, headers, out) -> {
            // With its schema id in a header, the payload has no prefix, and might parse into wrong values without an
            // error.
            if (undecided && headers.last(header) != null) {
                throw new BadMessageException(Kind.FRAMING, "a message without a schema id", "the header " + header)
                        .withHint("set framing to confluent, or to none to ignore the header");
            }
            try {
                parser.parse(message, headers, out);
            } catch (BadMessageException e) {
                throw explained(
                        compression == PayloadCompression.NONE ? compression.explain(e, message) : e, message, headers);
            }
        };
    }

    private BadMessageException explained(BadMessageException failure, byte[] message, Headers headers) {
        if (message.length >= Integer.BYTES && ByteBuffer.wrap(message).getInt() == JAVA_STREAM) {
            return failure.withHint(
                    "it starts like Java's serialization, which Polytopic never reads; have the producer send the value's own bytes, and not those of an ObjectOutputStream");
        }
        if (lacksJsonEncoding && JsonMessages.isLikely(message)) {
            failure.withHint(
                    "it looks like JSON; if it is " + codec + "'s own JSON encoding, set jsonEncoding to true");
        }
        if (failure.kind() != Kind.FRAMING && wasFrameRead(failure, message, headers)) {
            return failure;
        }
        if (message.length >= SINGLE_OBJECT_LENGTH
                && message[0] == (byte) 0xC3
                && message[1] == 1
                && !declared.equals("single-object")) {
            return hinted(
                    failure,
                    "single-object",
                    "it starts like Avro's single-object encoding; use the avro codec with framing: single-object");
        }
        return others().stream()
                .flatMap(framing -> framing.recognize(message, headers, side).stream()
                        .map(match -> new Likely(framing, match, isBare(match, message))))
                // Headers that name no schema do not change how a payload reads.
                .filter(likely -> !likely.isInHeaders()
                        || likely.framing().registry().isPresent()
                        || failure.kind() == Kind.FRAMING)
                // A named header is stronger evidence than a few leading bytes.
                .min(Comparator.comparing(likely ->
                        !(likely.isInHeaders() && likely.framing().registry().isPresent())))
                .map(likely -> hinted(failure, likely.framing().name(), adviceFor(likely)))
                .orElse(failure);
    }

    /** If the declared framing read the frame, a resemblance to another framing is a coincidence. */
    private boolean wasFrameRead(BadMessageException failure, byte[] message, Headers headers) {
        return plugin.filter(framing -> framing.registry().isPresent())
                .filter(framing -> failure.kind() != Kind.SCHEMA
                        || framing.recognize(message, headers, side).isPresent())
                .isPresent();
    }

    private String adviceFor(Likely likely) {
        return (likely.isInHeaders() ? "it has the headers of " : "it starts like ")
                + likely.match().description() + "; "
                + (offered || likely.framing() instanceof CloudEventsFraming
                        ? "if it is, set framing to " + likely.framing().name()
                        : "the " + codec + " codec has no framing option, so use one that has");
    }

    private static boolean isBare(Framing.Match match, byte[] message) {
        return match.payloads().stream().anyMatch(payload -> payload.length() == message.length);
    }

    /** Loaded at the first bad message. */
    private List<Framing> others() {
        List<Framing> found = others;
        if (found == null) {
            found = Framings.all().stream()
                    .filter(framing -> !framing.name().equals(declared))
                    .toList();
            others = found;
        }
        return found;
    }

    private record Likely(Framing framing, Framing.Match match, boolean isInHeaders) {}

    /** Adds the hint, unless the codec's error already has it. */
    private static BadMessageException hinted(BadMessageException failure, String name, String hint) {
        String said = failure.getMessage();
        return said.contains(name) && said.contains(FRAMING) ? failure : failure.withHint(hint);
    }
}
