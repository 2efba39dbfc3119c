package dev.polytopic.cli;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.polytopic.connection.RegistryConnection;
import dev.polytopic.format.Format;
import dev.polytopic.glue.internal.GlueRegistry;
import dev.polytopic.message.Messages;
import dev.polytopic.value.BadMessageException;
import java.io.File;
import java.net.URL;
import java.net.URLClassLoader;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.function.Function;
import org.apache.kafka.clients.producer.ProducerRecord;
import org.apache.kafka.common.serialization.Serde;
import org.junit.jupiter.api.AutoClose;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;

/** AWS's own serializers, with moto in place of Glue. */
@Tag("programs")
class GlueIT extends MakerContract {
    @AutoClose
    private final Server moto = Server.moto();

    @Override
    String framing() {
        return "glue";
    }

    @Override
    String registryUrl() {
        return "glue://eu-west-1/default-registry?endpoint=" + moto.url();
    }

    @Override
    List<Layout> layouts() {
        return List.of(USUAL, new Layout(Map.of("compression", "ZLIB"), Map.of("glueCompression", "zlib")));
    }

    @Override
    <T> T withMaker(Language language, String schema, Layout layout, Function<Serde<String>, T> use) {
        return Makers.with("GlueSerde", moto.url(), language, schema, layout.settings(), use);
    }

    @Test
    void anIdThatGlueLacksIsABadMessage() {
        ProducerRecord<byte[], byte[]> record =
                bothVersions(Topics.newName(), Language.AVRO, USUAL).get(0);
        record.value()[2]++;

        assertThatThrownBy(() -> read(format(Language.AVRO, USUAL), record))
                .isInstanceOf(BadMessageException.class)
                .hasMessageContaining("expected a schema id that the registry has");
    }

    @Test
    void aFormatNamesItsOwnRegistryWhereTheModelsIsAnother() {
        ProducerRecord<byte[], byte[]> record =
                bothVersions(Topics.newName(), Language.AVRO, USUAL).get(1);
        Format format = format(Language.AVRO, USUAL).withRegistry(RegistryConnection.to(moto.url()));

        assertThatThrownBy(() -> read(format, record)).hasMessageContaining("or the option glueUrl");
        assertThat(read(format.withOption("glueUrl", registryUrl()), record))
                .hasToString("{id=2, buyer={name=Al}, note=gift}");
    }

    @Test
    void discoverTakesTheNewestIdWhereNoSchemaIsNamedAfterTheTopic() {
        String topic = Topics.newName();
        Topics.send(bothVersions(topic, Language.AVRO, new Layout(Map.of("schemaName", "shop." + topic), Map.of())));

        assertThat(Topics.run("discover", "--registry-url", registryUrl(), "--topic", topic))
                .contains("codec: avro", "framing: glue")
                .containsPattern("schemaId: \"?[-0-9a-f]{36}");
    }

    /** As with Spark's {@code --jars}: the bundle, whose libraries are relocated, in place of the other modules. */
    @Test
    void theModuleWorksBesideTheBundle() throws Exception {
        String topic = Topics.newName();
        byte[] made = byMaker(topic, Language.AVRO, Language.AVRO.first, USUAL, Language.FIRST_VALUE)
                .value();
        List<URL> jars = new ArrayList<>(List.of(
                Path.of("../../tools/bundle/target/polytopic-bundle.jar")
                        .toUri()
                        .toURL(),
                GlueRegistry.class.getProtectionDomain().getCodeSource().getLocation()));
        for (String entry : System.getProperty("java.class.path").split(File.pathSeparator, -1)) {
            if (entry.endsWith(".jar") && !new File(entry).getName().startsWith("polytopic-")) {
                jars.add(Path.of(entry).toUri().toURL());
            }
        }
        ClassLoader before = Thread.currentThread().getContextClassLoader();
        try (URLClassLoader loader =
                new URLClassLoader(jars.toArray(URL[]::new), ClassLoader.getPlatformClassLoader())) {
            Thread.currentThread().setContextClassLoader(loader);
            Class<?> formats = loader.loadClass(Format.class.getName());
            Class<?> type = loader.loadClass(Messages.class.getName());
            Object format = formats.getMethod("withOptions", Map.class)
                    .invoke(
                            formats.getMethod("of", String.class).invoke(null, "avro"),
                            Map.of("framing", "glue", "glueUrl", registryUrl(), "subject", topic));
            Object messages = type.getMethod("of", formats).invoke(null, format);

            Object value = type.getMethod("parse", byte[].class).invoke(messages, made);

            assertThat(value).hasToString("{id=1, buyer={name=Zoë}}");
            assertThat(type.getMethod("serialize", Object.class).invoke(messages, value))
                    .isEqualTo(made);
        } finally {
            Thread.currentThread().setContextClassLoader(before);
        }
    }
}
