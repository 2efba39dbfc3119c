package dev.polytopic.internal.binding;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.polytopic.codec.BoundCodec;
import dev.polytopic.codec.Codec;
import dev.polytopic.codec.CodecContext;
import dev.polytopic.codec.Option;
import dev.polytopic.codec.Side;
import dev.polytopic.codec.internal.Plugins;
import dev.polytopic.type.Type;
import dev.polytopic.validation.ValidationException;
import java.io.IOException;
import java.net.URL;
import java.net.URLClassLoader;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class CodecsTest {
    @TempDir
    Path folder;

    @Test
    void findsACodecInAnyLetterCase() {
        assertThat(Codecs.discover().named("PlainText").name()).isEqualTo("plaintext");
    }

    @Test
    void anUnknownNameSaysWhatToDo() {
        assertThatThrownBy(() -> Codecs.discover().named("plaintxt"))
                .isInstanceOf(ValidationException.class)
                .hasMessageContainingAll("did you mean plaintext?", "binary", "--jars", "META-INF/services");
        assertThatThrownBy(() -> Codecs.discover().named("Avro"))
                .hasMessageContaining("Add dev.polytopic:polytopic-codec-avro");
    }

    @Test
    void twoCodecsOfOneNameAreBothNamed() throws IOException {
        Codecs codecs = discoverWith(SecondBinary.class.getName());
        assertThatThrownBy(() -> codecs.named("binary"))
                .hasMessageContainingAll("several codecs are named binary", "SecondBinary in ", "BinaryCodec in ");
    }

    @Test
    void aCodecThatCannotBeLoadedHidesNoOther() throws IOException {
        Codecs codecs = discoverWith("com.example.Gone\n" + SecondBinary.class.getName());
        assertThat(codecs.all()).hasAtLeastOneElementOfType(SecondBinary.class);
        assertThatThrownBy(() -> codecs.named("gone"))
                .hasMessageContainingAll("Could not be loaded", "com.example.Gone");
    }

    @Test
    void aThreadThatRemembersSearchesOnceUntilItsScopeEnds() {
        List<Codec> found = new ArrayList<>();

        Plugins.remembering(() -> {
            found.add(Codecs.discover().named("binary"));
            Plugins.remembering(() -> found.add(Codecs.discover().named("binary")));
            found.add(Codecs.discover().named("binary"));
        });

        assertThat(found).hasSize(3).allSatisfy(codec -> assertThat(codec).isSameAs(found.get(0)));
        assertThat(Codecs.discover().named("binary")).isNotSameAs(found.get(0));
    }

    @Test
    void optionsReadTheirValuesOrSayWhatTheyTake() {
        assertThat(Option.flag("f", "").parse(" TRUE ")).isTrue();
        assertThat(Option.choice("side", Side.class, "").parse("Key")).isEqualTo(Side.KEY);
        assertThatThrownBy(() -> Option.flag("f", "").parse("1"))
                .hasMessage("option f: expected true or false, found \"1\"");
        assertThatThrownBy(() -> Option.positive("n", "").parse("0"))
                .hasMessage("option n: expected a whole number from 1, found \"0\"");
    }

    private Codecs discoverWith(String providers) throws IOException {
        Path services = Files.createDirectories(folder.resolve("META-INF/services"));
        Files.writeString(services.resolve(Codec.class.getName()), providers);
        ClassLoader original = Thread.currentThread().getContextClassLoader();
        try (URLClassLoader loader =
                new URLClassLoader(new URL[] {folder.toUri().toURL()}, original)) {
            Thread.currentThread().setContextClassLoader(loader);
            return Codecs.discover();
        } finally {
            Thread.currentThread().setContextClassLoader(original);
        }
    }

    /** Takes a name that is in use. */
    public static final class SecondBinary implements Codec {
        @Override
        public String name() {
            return "binary";
        }

        @Override
        public BoundCodec bind(CodecContext context) {
            return () -> Type.Simple.BINARY;
        }
    }
}
