package dev.polytopic.protobuf;

import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.polytopic.format.Format;
import dev.polytopic.message.Messages;
import dev.polytopic.validation.ValidationException;
import dev.polytopic.value.BadMessageException;
import java.util.HexFormat;

/** Short ways to state schemas, bytes and expected faults. */
final class Fixtures {
    static final String PROTO3 = """
            syntax = "proto3";
            import "google/protobuf/duration.proto";
            import "google/protobuf/struct.proto";
            import "google/protobuf/timestamp.proto";
            import "google/protobuf/wrappers.proto";
            """;

    private Fixtures() {}

    static Format proto3(String body) {
        return Protobuf.format(PROTO3 + "message M { " + body + " }");
    }

    static Format proto2(String body) {
        return Protobuf.format("message M { " + body + " }");
    }

    static byte[] bytes(String hex) {
        return HexFormat.of().parseHex(hex.replace(" ", ""));
    }

    static Object parse(Format format, String hex) {
        return Messages.of(format).parse(bytes(hex));
    }

    static void assertBad(Runnable action, String... parts) {
        assertThatThrownBy(action::run).isInstanceOf(BadMessageException.class).hasMessageContainingAll(parts);
    }

    static void assertRefused(Format format, String... parts) {
        assertThatThrownBy(() -> Messages.of(format).parsedType())
                .isInstanceOf(ValidationException.class)
                .hasMessageContainingAll(parts);
    }
}
