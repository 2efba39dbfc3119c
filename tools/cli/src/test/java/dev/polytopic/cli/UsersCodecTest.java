package dev.polytopic.cli;

import static org.assertj.core.api.Assertions.assertThat;

import dev.polytopic.cbor.internal.read.CborReader;
import dev.polytopic.cbor.internal.write.CborWriter;
import dev.polytopic.codec.BoundCodec;
import dev.polytopic.codec.Codec;
import dev.polytopic.codec.CodecContext;
import dev.polytopic.codec.Option;
import dev.polytopic.format.Format;
import dev.polytopic.message.Messages;
import dev.polytopic.token.Tokens;
import dev.polytopic.value.OutputBuffer;
import java.io.IOException;
import java.net.URL;
import java.net.URLClassLoader;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.HexFormat;
import java.util.List;
import java.util.Map;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** A user's codec keeps its name, and its options' names, when Polytopic comes to have them too. */
class UsersCodecTest {
    @ParameterizedTest
    @ValueSource(strings = {"cbor", "msgpack"})
    void itWinsOverOurs(String name, @TempDir Path jar) throws IOException {
        Files.write(
                Files.createDirectories(jar.resolve("META-INF/services")).resolve(Codec.class.getName()),
                List.of(UsersCbor.class.getName(), UsersMessagePack.class.getName()));
        Format format =
                Format.of(name).withSchema("a INT").withOptions(Map.of("variant", "mine", "twoDigitYearStart", "mine"));
        ClassLoader before = Thread.currentThread().getContextClassLoader();
        try (URLClassLoader loader = new URLClassLoader(new URL[] {jar.toUri().toURL()}, before)) {
            Thread.currentThread().setContextClassLoader(loader);

            // It takes the later of two values, which ours refuse.
            assertThat(Messages.of(format).parse(HexFormat.of().parseHex("a2616101616102")))
                    .isEqualTo(Map.of("a", 2));
        } finally {
            Thread.currentThread().setContextClassLoader(before);
        }
    }

    /** A codec on {@link Tokens}, as users wrote them before there was ours. */
    public static class UsersCbor implements Codec {
        @Override
        public String name() {
            return "cbor";
        }

        @Override
        public List<Option<?>> options() {
            return List.of(Option.text("variant", "Which one."), Option.text("twoDigitYearStart", "Which year."));
        }

        @Override
        public BoundCodec bind(CodecContext context) {
            return Tokens.bind(context, CborReader::new, () -> new CborWriter(new OutputBuffer()));
        }
    }

    /** Only its name matters. */
    public static final class UsersMessagePack extends UsersCbor {
        @Override
        public String name() {
            return "msgpack";
        }
    }
}
