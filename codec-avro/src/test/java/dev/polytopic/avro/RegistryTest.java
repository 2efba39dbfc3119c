package dev.polytopic.avro;

import static dev.polytopic.avro.Fixtures.array;
import static dev.polytopic.avro.Fixtures.assertBad;
import static dev.polytopic.avro.Fixtures.bytes;
import static dev.polytopic.avro.Fixtures.field;
import static dev.polytopic.avro.Fixtures.format;
import static dev.polytopic.avro.Fixtures.json;
import static dev.polytopic.avro.Fixtures.record;
import static dev.polytopic.avro.Fixtures.schema;
import static dev.polytopic.avro.Fixtures.struct;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.polytopic.codec.Side;
import dev.polytopic.connection.RegistryConnection;
import dev.polytopic.embedded.registry.EmbeddedRegistry;
import dev.polytopic.embedded.registry.StoredSchema;
import dev.polytopic.embedded.registry.StoredSchema.Reference;
import dev.polytopic.format.Format;
import dev.polytopic.message.Messages;
import dev.polytopic.registry.RegistryException;
import java.nio.ByteBuffer;
import java.util.List;
import java.util.Map;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** Confluent framing over HTTP. The literal messages are as Confluent's own client writes them. */
class RegistryTest {
    private static final String SUBJECT = "people-value";
    private static final String ID = field("id", "int");
    private static final String NAME = field("name", "string");
    private static final String PERSON = record("crm.Person", ID, NAME);
    private static final Map<String, Object> VALUE = struct("id", 1, "name", "a");

    private final EmbeddedRegistry registry = EmbeddedRegistry.start();

    @AfterEach
    void stop() {
        registry.close();
    }

    @Test
    void writesAndReadsAPrefix() {
        Messages people = framed(format(PERSON));
        assertThat(people.serialize(VALUE)).isEqualTo(bytes("00 00000001 020261"));
        assertThat(people.parse(bytes("00 00000001 020261"))).isEqualTo(VALUE);
        assertThat(registry.versions(SUBJECT))
                .map(stored -> schema(stored.text()))
                .containsExactly(schema(PERSON));
    }

    @Test
    void writesAndReadsAHeader() {
        Messages people = framed(format(PERSON).withOption("schemaIdLocation", "header"));
        assertThat(people.serialize(VALUE)).isEqualTo(bytes("020261"));
        String guid = registry.versions(SUBJECT).get(0).guid().toString().replace("-", "");
        assertThat(people.headers().get("__value_schema_id")).isEqualTo(bytes("01" + guid));
        assertThat(people.parse(bytes("020261"), people.headers()::get)).isEqualTo(VALUE);
    }

    @Test
    void topLevelBytesHaveNoLength() {
        Messages blobs = framed(format("bytes"));
        assertThat(blobs.serialize(ByteBuffer.wrap(bytes("010203")))).isEqualTo(bytes("00 00000001 010203"));
        assertThat(blobs.parse(bytes("00 00000001 010203"))).isEqualTo(ByteBuffer.wrap(bytes("010203")));
        assertThat(blobs.parse(bytes("00 00000001"))).isEqualTo(ByteBuffer.allocate(0));
    }

    @Test
    void aTopLevelStringKeepsItsLength() {
        Messages texts = framed(format("string"));
        assertThat(texts.serialize("ab")).isEqualTo(bytes("00 00000001 046162"));
        assertThat(texts.parse(bytes("00 00000001 046162"))).isEqualTo("ab");
    }

    @Test
    void eachMessageIsReadWithItsOwnSchemaAsTheLatest() {
        register(SUBJECT, record("crm.Person", ID));
        register(SUBJECT, record("crm.Person", field("name", "string", "'default':'?'"), field("id", "long")));
        Messages people = framed(Avro.format());
        assertThat(people.parse(bytes("00 00000001 02"))).isEqualTo(struct("name", "?", "id", 1L));
        assertThat(people.parse(bytes("00 00000002 0261 04"))).isEqualTo(struct("name", "a", "id", 2L));
        assertBad(() -> people.parse(bytes("00 00000001 0202"))).hasMessageContaining("left over");
    }

    @Test
    void ddlReadsAndWritesThroughTheRegistry() {
        register(SUBJECT, PERSON);
        Messages people = framed(Avro.format("id BIGINT, name STRING"));
        assertThat(people.parse(bytes("00 00000001 020261"))).isEqualTo(struct("id", 1L, "name", "a"));
        assertThat(people.serialize(struct("id", 1L))).isEqualTo(bytes("00 00000002 0202 00"));
    }

    @Test
    void aUnionOfReferencesReadsAndWritesSeveralEventTypes() {
        register("money", record("shop.Money", field("cents", "long")));
        Reference money = new Reference("shop.Money", "money", 1);
        register("paid", record("shop.Paid", field("sum", "shop.Money")), money);
        register("refunded", record("shop.Refunded", field("sum", "shop.Money")), money);
        register(
                SUBJECT,
                "['shop.Paid','shop.Refunded']",
                new Reference("shop.Paid", "paid", 1),
                new Reference("shop.Refunded", "refunded", 1));
        Messages events = framed(Avro.format());
        Object refund = struct("Paid", null, "Refunded", struct("sum", struct("cents", 5L)));
        assertThat(events.serialize(refund)).isEqualTo(bytes("00 00000004 02 0a"));
        assertThat(events.parse(bytes("00 00000004 02 0a"))).isEqualTo(refund);
        assertThat(events.parse(bytes("00 00000003 0a"))).isEqualTo(refund);
        assertBad(() -> events.parse(bytes("00 00000001 0a"))).hasMessageContaining("found record shop.Money");
    }

    @ParameterizedTest
    @ValueSource(strings = {"crm.Company", "billing.Person"})
    void aRecordOfAnotherTypeIsBad(String other) {
        register(other, record(other, ID, NAME));
        register(SUBJECT, "['null'," + record(other, ID, NAME) + "]");
        Messages people = framed(format(PERSON));
        assertBad(() -> people.parse(bytes("00 00000001 020261")))
                .hasMessageStartingWith("expected record crm.Person, found record " + other);
        assertBad(() -> people.parse(bytes("00 00000002 02 020261"))).hasMessageContaining("found record " + other);
    }

    @Test
    void newFieldsAreNamedByTheirPaths() {
        String homes = array(record("Home", NAME, field("floor", "int")));
        register(SUBJECT, record("crm.Person", ID, field("homes", homes), field("boss", "['null','crm.Person']")));
        Format known = format(record("crm.Person", ID, field("homes", array(record("Home", NAME)))));
        byte[] message = bytes("00 00000001 02 00 00");
        assertThat(framed(known.withOption("onNewField", "ignore")).parse(message))
                .isEqualTo(struct("id", 1, "homes", List.of()));
        assertThatThrownBy(() -> framed(known.withOption("onNewField", "fail")).parse(message))
                .isInstanceOf(RegistryException.class)
                .hasMessageContaining("homes.floor, boss");
    }

    @Test
    void theRecordStrategyUsesTheFullName() {
        framed(format(PERSON).withOption("subjectStrategy", "record")).serialize(VALUE);
        assertThat(registry.subjects()).containsExactly("crm.Person");
        assertThatThrownBy(() -> framed(Avro.format("id INT").withOption("subjectStrategy", "record"))
                        .serializedType())
                .hasMessageContaining("no record name");
    }

    @Test
    void aFrameOnAnUnframedTopicNamesTheOption() {
        assertBad(format(PERSON), "00 00000001 2a 046869").hasMessageContainingAll("framing", "confluent");
    }

    private void register(String subject, String schema, Reference... references) {
        registry.register(subject, StoredSchema.of("AVRO", json(schema), references));
    }

    private Messages framed(Format format) {
        Format framed = format.withOption("framing", "confluent").withRegistry(RegistryConnection.to(registry.url()));
        return Messages.of(framed, "people", Side.VALUE);
    }
}
