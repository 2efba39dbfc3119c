package dev.polytopic.contract;

import static java.util.Objects.requireNonNull;
import static org.assertj.core.api.Assertions.assertThat;

import dev.polytopic.codec.CodecContext;
import dev.polytopic.codec.Headers;
import dev.polytopic.codec.Parser;
import dev.polytopic.codec.Serializer;
import dev.polytopic.codec.Side;
import dev.polytopic.format.Format;
import dev.polytopic.internal.binding.BindingPurpose;
import dev.polytopic.internal.binding.BoundFormat;
import dev.polytopic.type.Type;
import dev.polytopic.value.BadMessageException;
import dev.polytopic.value.ValueReader;
import dev.polytopic.value.internal.JavaValueReader;
import dev.polytopic.value.internal.JavaValueWriter;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Set;
import java.util.function.Function;
import java.util.function.UnaryOperator;
import org.jspecify.annotations.Nullable;

/** One format under test, bound in each direction that the codec offers. */
final class Subject {
    private final CodecContract contract;
    private final Format format;
    private final Type type;
    private @Nullable Serializer serializer;
    private @Nullable Parser parser;
    private @Nullable BoundFormat parsing;
    private Headers headers = Headers.NONE;

    Subject(CodecContract contract, Type asked, Side side) {
        this(contract, contract.formatFor(asked), side, UnaryOperator.identity());
    }

    Subject(CodecContract contract, Format format, Side side, UnaryOperator<BoundFormat> transport) {
        this.contract = contract;
        this.format = format;
        Set<Type> types = new LinkedHashSet<>();
        if (contract.serializes()) {
            BoundFormat onDriver = BoundFormat.of(format, BindingPurpose.SERIALIZING.on(CodecContract.TOPIC, side));
            onDriver.prepare();
            BoundFormat bound = transport.apply(onDriver);
            serializer = bound.newSerializer();
            headers = bound.headers()::get;
            types.add(bound.type());
        }
        if (contract.parses()) {
            BoundFormat bound =
                    transport.apply(BoundFormat.of(format, BindingPurpose.PARSING.on(CodecContract.TOPIC, side)));
            parsing = bound;
            parser = bound.newParser();
            types.add(bound.type());
        }
        assertThat(types).as("the types bound for serializing and for parsing").hasSize(1);
        type = types.iterator().next();
    }

    Format format() {
        return format;
    }

    Type type() {
        return type;
    }

    Subject limitedTo(int bytes) {
        Format limited = format.withOption(CodecContext.MAX_MESSAGE_BYTES.name(), Integer.toString(bytes));
        return new Subject(contract, limited, Side.VALUE, UnaryOperator.identity());
    }

    Serializer serializer() {
        return requireNonNull(serializer);
    }

    ValueReader reader(Object value) {
        return JavaValueReader.of(type, value);
    }

    byte[] serialize(Object value) {
        return serializer == null ? contract.referenceMessage(type, value) : serializer.serialize(reader(value));
    }

    @Nullable
    Object parse(byte[] message) {
        Parser own = parser;
        return own == null
                ? contract.referenceValue(type, message)
                : JavaValueWriter.collect(type, out -> own.parse(message, headers, out));
    }

    boolean refuses(Object value) {
        try {
            serialize(value);
            return false;
        } catch (BadMessageException refusal) {
            return true;
        }
    }

    void assertRoundTrip(Object value) {
        assertParsesAs(serialize(value), value, "after a round trip");
    }

    void assertParsesAs(byte[] message, Object value, String when) {
        Outcome outcome = Outcome.of(message, this::parse);
        Object expected = contract.readBack(type, value);
        if (!outcome.equals(new Outcome(expected, null))) {
            throw new AssertionError("expected " + Outcome.show(expected) + " " + when + ", found "
                    + (outcome.error() == null ? Outcome.show(outcome.value()) : "the error <" + outcome.error() + ">")
                    + Outcome.on(message));
        }
    }

    void assertWithstands(Object value, Function<byte[], List<byte[]>> damage) {
        byte[] message = serialize(value);
        assertParsesAs(message, value, "after a round trip");
        for (byte[] damaged : damage.apply(message)) {
            Outcome.of(damaged, this::parse);
            try {
                assertParsesAs(message, value, "from the next message");
            } catch (AssertionError e) {
                throw new AssertionError("the parser kept something" + Outcome.on(damaged) + ": " + e.getMessage(), e);
            }
        }
    }

    void assertPrunes(Object value) {
        Pruning pruning = new Pruning(requireNonNull(parsing), headers);
        byte[] message = serialize(value);
        for (byte[] damaged : Damage.mutated(message).subList(0, 8)) {
            pruning.assertAgrees(damaged, Outcome.of(damaged, this::parse));
            pruning.assertAgrees(message, Outcome.of(message, this::parse));
        }
    }
}
