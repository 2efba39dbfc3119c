package dev.polytopic.contract;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThatCode;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.polytopic.contract.FaultyCodec.Fault;
import dev.polytopic.format.Format;
import dev.polytopic.message.Messages;
import dev.polytopic.type.Type;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.function.Consumer;
import net.jqwik.api.Arbitraries;
import org.junit.jupiter.api.Nested;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** The contract passes a sound codec, and catches each mistake. */
class CodecContractTest {
    private static final Capabilities STRINGS = Capabilities.everything().topLevel(Type.Kind.STRING);

    @Nested
    class ASoundCodec extends Contract {
        ASoundCodec() {
            super(Fault.NONE, STRINGS);
        }
    }

    @Nested
    class ACodecThatOnlyParses extends Contract {
        ACodecThatOnlyParses() {
            super(Fault.ONLY_PARSES, STRINGS.without(Feature.SERIALIZING));
        }

        @Override
        protected byte[] referenceMessage(Type type, Object value) {
            return FaultyCodec.frame(value.toString().getBytes(UTF_8));
        }
    }

    @Nested
    class ACodecThatOnlySerializes extends Contract {
        ACodecThatOnlySerializes() {
            super(Fault.ONLY_SERIALIZES, STRINGS.without(Feature.PARSING));
        }

        @Override
        protected Object referenceValue(Type type, byte[] message) {
            return new String(message, Integer.BYTES, message.length - Integer.BYTES, UTF_8);
        }
    }

    @Test
    void catchesAChangedValueUnlessTheCapabilitiesExcuseIt() {
        assertCaught(Fault.TRIMS, CodecContract::valuesSurviveARoundTrip, "after a round trip");
        assertCaught(Fault.DROPS_KEYS, CodecContract::keysSurviveARoundTrip, "after a round trip");
        Contract excused = new Contract(Fault.TRIMS, STRINGS.without(Feature.SURROUNDING_BLANKS)) {};
        assertThatCode(excused::valuesSurviveARoundTrip).doesNotThrowAnyException();
    }

    @Test
    void catchesCharactersThatAreReplacedInSilence() {
        Contract ascii = new Contract(Fault.REPLACES_CHARACTERS, STRINGS.characters(c -> c < 0x80)) {};
        ascii.valuesSurviveARoundTrip();
        assertThatThrownBy(ascii::otherCharactersSurviveOrAreRefused).hasMessageContaining("found ?");
    }

    @Test
    void catchesAParserThatBadMessagesUpset() {
        assertCaught(Fault.READS_PAST_THE_END, CodecContract::cutOffMessagesAreValuesOrBadMessages, "BufferUnderflow");
        assertCaught(Fault.PARSER_REMEMBERS, CodecContract::cutOffMessagesAreValuesOrBadMessages, "kept something");
        assertCaught(Fault.CHANGES_THE_MESSAGE, CodecContract::valuesSurviveARoundTrip, "changed the message's bytes");
    }

    @Test
    void catchesAnAllocationOfADeclaredLength() {
        Messages trusting = Messages.of(Format.of("faulty").withOption("fault", Fault.TRUSTS_THE_LENGTH.name()));
        assertThatThrownBy(() -> Outcome.of(new byte[] {0x7F, 0, 0, 0}, trusting::parse))
                .hasMessageStartingWith("the parser allocated over 64 MiB");
    }

    @Test
    void catchesASerializerThatKeepsOrMisreadsBytes() {
        assertCaught(Fault.SERIALIZER_REMEMBERS, CodecContract::theSerializerCarriesOnAfterAFailure, "after a failure");
        assertCaught(
                Fault.IGNORES_THE_OFFSET, CodecContract::theSerializerCarriesOnAfterAFailure, "within larger arrays");
    }

    @Test
    void catchesBindingsThatDisagree() {
        assertCaught(Fault.FORGETS_TO_PIN, CodecContract::aBoundFormatSurvivesJavaSerialization, "the types bound");
        assertCaught(Fault.ONLY_PARSES, CodecContract::theDirectionsAreAsStated, "binds for serializing");
    }

    @Test
    void catchesAnOptionThatThePageLacks(@TempDir Path folder) throws IOException {
        Path page = Files.writeString(folder.resolve("faulty.md"), "| `other` | | |");
        Contract documented = new Contract(Fault.NONE, STRINGS) {
            @Override
            protected Optional<Path> documentation() {
                return Optional.of(page);
            }
        };
        assertThatThrownBy(documented::optionsAreDocumented).hasMessageContaining("| `fault`");
    }

    @Test
    void catchesACodecThatIsNotRegistered() {
        Contract unregistered = new Contract(Fault.NONE, STRINGS) {
            @Override
            protected Format formatFor(Type type) {
                return Format.of("unregistered");
            }
        };
        assertThatThrownBy(unregistered::theCodecIsRegistered).hasMessageContaining("META-INF/services");
    }

    @Test
    void aFailureShowsTheBytesOfABinaryValue() {
        Object value = Map.of("a", List.of(ByteBuffer.wrap(new byte[] {1, -1})));
        assertThatThrownBy(() -> Seeded.forAll(Arbitraries.just(value), 1, any -> {
                    throw new AssertionError("wrong");
                }))
                .hasMessage("for {a=[X'01ff']}: wrong");
    }

    private static void assertCaught(Fault fault, Consumer<CodecContract> test, String message) {
        assertThatThrownBy(() -> test.accept(new Contract(fault, STRINGS) {}))
                .as(fault.name())
                .isInstanceOf(AssertionError.class)
                .hasMessageContaining(message);
    }

    abstract static class Contract extends CodecContract {
        private final Fault fault;
        private final Capabilities capabilities;

        Contract(Fault fault, Capabilities capabilities) {
            this.fault = fault;
            this.capabilities = capabilities;
        }

        @Override
        protected Format formatFor(Type type) {
            return Format.of("faulty").withOption("fault", fault.name());
        }

        @Override
        protected Capabilities capabilities() {
            return capabilities;
        }

        @Override
        protected int tries() {
            return 12;
        }
    }
}
