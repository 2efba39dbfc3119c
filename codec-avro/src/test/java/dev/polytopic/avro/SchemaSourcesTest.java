package dev.polytopic.avro;

import static dev.polytopic.avro.Fixtures.assertBad;
import static dev.polytopic.avro.Fixtures.assertRefused;
import static dev.polytopic.avro.Fixtures.bytes;
import static dev.polytopic.avro.Fixtures.field;
import static dev.polytopic.avro.Fixtures.format;
import static dev.polytopic.avro.Fixtures.json;
import static dev.polytopic.avro.Fixtures.parse;
import static dev.polytopic.avro.Fixtures.record;
import static dev.polytopic.avro.Fixtures.resolving;
import static dev.polytopic.avro.Fixtures.serialize;
import static dev.polytopic.avro.Fixtures.struct;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.polytopic.connection.RegistryConnection;
import dev.polytopic.embedded.registry.EmbeddedRegistry;
import dev.polytopic.embedded.registry.StoredSchema;
import dev.polytopic.format.Format;
import dev.polytopic.internal.binding.BindingPurpose;
import dev.polytopic.internal.binding.BoundFormat;
import dev.polytopic.message.Messages;
import dev.polytopic.registry.RegistryException;
import dev.polytopic.schema.SchemaSource;
import dev.polytopic.type.Type;
import java.io.ByteArrayInputStream;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.io.ObjectInputStream;
import java.io.ObjectOutputStream;
import java.lang.management.ManagementFactory;
import java.net.URL;
import java.net.URLClassLoader;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** Schemas as people have them: with careless defaults, in several files, in IDL, or as Spark prints them. */
@Timeout(value = 60, threadMode = Timeout.ThreadMode.SEPARATE_THREAD)
class SchemaSourcesTest {
    private static final String ORDER =
            record("shop.Order", field("total", "Money"), field("tip", "['null','shop.Money']"));
    private static final String MONEY = record("shop.Money", field("cents", "long"), field("unit", "iso.Currency"));
    private static final String CURRENCY =
            "{'type':'enum','name':'Currency','namespace':'iso','symbols':['EUR','USD']}";
    private static final Object VALUE = struct("total", struct("cents", 5L, "unit", "USD"), "tip", null);
    private static final String MESSAGE = "0a0200";

    @TempDir
    private Path folder;

    @ParameterizedTest
    @CsvSource(delimiter = '|', quoteCharacter = '"', textBlock = """
            ['string','null']                                         | null   | 000261           | a
            int                                                       | ''     | 02               | 1
            string                                                    | null   | 0261             | a
            double                                                    | ''     | 000000000000f03f | 1.0
            {'type':'float'}                                          | 'n/a'  | 0000803f         | 1.0
            {'type':'array','items':'int'}                            | '[]'   | 00               | []
            {'type':'enum','name':'E','symbols':['A'],'default':'B'}  | 'C'    | 00               | A
            """)
    void aWrongDefaultMattersOnlyWhereItIsUsed(String type, String wrong, String hex, String value) {
        String schema = record("R", field("v", type, "'default':" + wrong));
        Messages messages = Messages.of(resolving(schema, schema));
        assertThat(messages.parse(bytes(hex))).hasToString("{v=" + value + "}");
        assertThat(serialize(format(schema), messages.parse(bytes(hex)))).isEqualTo(hex);
        if (!type.startsWith("[")) {
            assertRefused(resolving(record("R"), schema)).hasMessageContainingAll("v: ", "default");
        }
    }

    @Test
    void typesAreFoundBesideAndBeneathTheSchema() throws IOException {
        write("money_v1.avsc", MONEY);
        write("broken.avsc", "{");
        write("common/iso/codes.avsc", "[" + CURRENCY + "]");
        Format orders = file("order.avsc", ORDER);
        assertThat(parse(orders, MESSAGE)).isEqualTo(VALUE);
        assertThat(serialize(orders, VALUE)).isEqualTo(MESSAGE);
        assertThat(parse(
                        Avro.format("total STRUCT<cents: BIGINT>")
                                .withOption(
                                        "writerSchema",
                                        folder.resolve("order.avsc").toString()),
                        MESSAGE))
                .hasToString("{total={cents=5}}");
    }

    @Test
    void importPathNamesFoldersAndFiles() throws IOException {
        Format orders = file("orders/order.avsc", ORDER);
        String importPath = write("money.avsc", MONEY) + ", "
                + write("iso/Currency.avsc", CURRENCY).getParent();
        assertRefused(orders).hasMessageContainingAll("shop.Money is not defined", "importPath");
        assertThat(parse(orders.withOption("importPath", importPath), MESSAGE)).isEqualTo(VALUE);
        assertThat(parse(format(ORDER).withOption("importPath", importPath), MESSAGE))
                .isEqualTo(VALUE);
    }

    @Test
    void aFolderThatCannotBeListedIsAskedByName() throws IOException {
        write("avro/order.avsc", ORDER);
        write("avro/Money.avsc", MONEY);
        write("avro/iso/Currency.avsc", CURRENCY);
        ClassLoader before = Thread.currentThread().getContextClassLoader();
        try (URLClassLoader loader =
                new URLClassLoader(new URL[] {folder.toUri().toURL()}, before)) {
            Thread.currentThread().setContextClassLoader(loader);
            assertThat(parse(Avro.format(SchemaSource.resource("avro/order.avsc")), MESSAGE))
                    .isEqualTo(VALUE);
        } finally {
            Thread.currentThread().setContextClassLoader(before);
        }
    }

    @Test
    void filesMayNeedEachOther() throws IOException {
        write("b.avsc", record("B", field("a", "['null','A']")));
        assertThat(parse(file("a.avsc", record("A", field("b", "B"))).withOption("recursionDepth", "2"), "0200"))
                .hasToString("{b={a={b={}}}}");
    }

    @Test
    void definitionsThatDisagreeAreNeverChosenBetween() throws IOException {
        write("currency.avsc", CURRENCY);
        Path first = write("v1/money.avsc", MONEY);
        write("v2/money.avsc", MONEY.replace("long", "double"));
        Format orders = file("order.avsc", ORDER);
        assertRefused(orders).hasMessageContainingAll("v1", "v2", "define shop.Money differently");
        assertThat(parse(orders.withOption("importPath", first.toString()), MESSAGE))
                .isEqualTo(VALUE);
        assertRefused(file(
                                "v1/pair.avsc",
                                record("shop.Pair", field("a", CURRENCY.replace("EUR", "CHF")), field("b", "Wallet")))
                        .withOption(
                                "importPath",
                                write("wallet.avsc", record("shop.Wallet", field("c", CURRENCY)))
                                        .toString()))
                .hasMessageContaining("iso.Currency is defined twice");
    }

    @Test
    void executorsNeedNoFiles() throws Exception {
        Path money = write("money.avsc", "[" + CURRENCY + "," + MONEY + "]");
        BoundFormat driver = BoundFormat.of(file("order.avsc", ORDER), BindingPurpose.PARSING);
        Files.delete(money);
        ByteArrayOutputStream sent = new ByteArrayOutputStream();
        try (ObjectOutputStream out = new ObjectOutputStream(sent)) {
            out.writeObject(driver);
        }
        BoundFormat executor =
                (BoundFormat) new ObjectInputStream(new ByteArrayInputStream(sent.toByteArray())).readObject();
        assertThat(executor.type()).isEqualTo(driver.type());
    }

    @Test
    void aSchemaFromAMessageOrARegistryReadsNoFile() throws IOException {
        write("money.avsc", "[" + CURRENCY + "," + MONEY + "]");
        Format orders = file("order.avsc", ORDER).withOption("importPath", folder.toString());
        String header = "4f626a01 02" + serialize(format("string"), "avro.schema")
                + serialize(format("string"), json(ORDER)) + "00";
        assertBad(
                        orders.withOption("framing", "container"),
                        header + "00".repeat(16) + "02 06" + MESSAGE + "00".repeat(16))
                .hasMessageContainingAll("the container's schema", "Money");
        try (EmbeddedRegistry registry = EmbeddedRegistry.start()) {
            registry.register("orders", StoredSchema.of("AVRO", json(ORDER)));
            registry.register(
                    "orders",
                    StoredSchema.of(
                            "AVRO", "schema shop.Money; import schema \"" + folder.resolve("money.avsc") + "\";"));
            Format framed =
                    orders.withOption("framing", "confluent").withRegistry(RegistryConnection.to(registry.url()));
            for (String frame : List.of("0000000001", "0000000002")) {
                assertThatThrownBy(() -> parse(framed, frame + MESSAGE))
                        .isInstanceOf(RegistryException.class)
                        .hasMessageContaining("bad Avro schema");
            }
        }
    }

    @Test
    void idlIsReadWithItsImports() throws IOException {
        write("types/currency.avsc", CURRENCY);
        write(
                "types/money.avdl",
                "namespace shop; import schema 'currency.avsc'; record Money { long cents; iso.Currency unit; }");
        Format orders = file(
                "my schemas/order.avdl",
                "/** Orders. */ @namespace('shop') protocol Shop { import idl '../types/money.avdl'; record Order { Money total; Money? tip = null; } }");
        assertThat(parse(orders, MESSAGE)).isEqualTo(VALUE);
        assertThat(serialize(orders, VALUE)).isEqualTo(MESSAGE);
        assertThat(parse(orders.withOption("message", "Money"), "0a02")).isEqualTo(struct("cents", 5L, "unit", "USD"));
    }

    @Test
    void idlKeepsItsLogicalTypes() {
        Format format = Avro.format("schema R; record R { timestamp_ms at; decimal(9,2) total; date day; }");
        assertThat(Messages.of(format).parsedType())
                .isEqualTo(Type.parse("at TIMESTAMP NOT NULL, total DECIMAL(9,2) NOT NULL, day DATE NOT NULL"));
    }

    @Test
    void oneOfSeveralTypesIsChosenByName() {
        Format idl = Avro.format("protocol P { record A { int a; } record B { int b; } }");
        assertRefused(idl).hasMessageContainingAll("set the option message", "A", "B");
        assertRefused(idl.withOption("message", "C")).hasMessageContaining("no type \"C\"");
        assertThat(parse(idl.withOption("message", "B"), "02")).isEqualTo(struct("b", 1));
        assertThat(parse(
                        format("[" + CURRENCY + "," + MONEY + "," + ORDER + "]").withOption("message", "shop.Order"),
                        MESSAGE))
                .isEqualTo(VALUE);
    }

    @Test
    void idlThatIsNoLocalFileImportsNothing() throws IOException {
        Path currency = write("currency.avsc", CURRENCY);
        assertRefused(Avro.format("schema iso.Currency; import /* a comment */ schema \"" + currency + "\";"))
                .hasMessageContaining("may have imports");
        assertRefused(Avro.format("record R { int a }")).hasMessageStartingWith("bad Avro IDL");
    }

    @Test
    void sparksSchemasStayTheirOwn() {
        assertThat(parse(Avro.format("record INT NOT NULL COMMENT 'enum E {'"), "02"))
                .isEqualTo(struct("record", 1));
        assertThat(parse(
                        format(
                                "{'type':'struct','fields':[{'name':'a','type':'integer','nullable':false,'metadata':{}}]}"),
                        "02"))
                .isEqualTo(struct("a", 1));
    }

    @Test
    void aSchemaThatExpandsWithoutEndIsRefusedSoonWhateverItsSource() throws IOException {
        StringBuilder idl = new StringBuilder("schema L60; record L0 { int a; }");
        write("l0.avsc", record("L0"));
        for (int level = 1; level <= 60; level++) {
            idl.append(" record L%d { L%d a; L%2$d b; }".formatted(level, level - 1));
            write(
                    "l" + level + ".avsc",
                    record("L" + level, field("a", "L" + (level - 1)), field("b", "L" + (level - 1))));
        }
        for (Format format :
                List.of(Avro.format(idl.toString()), Avro.format(SchemaSource.file(folder.resolve("l60.avsc"))))) {
            long start = ManagementFactory.getThreadMXBean().getCurrentThreadCpuTime();
            assertRefused(format).hasMessageContaining("more than 100000 fields");
            assertThat(Duration.ofNanos(ManagementFactory.getThreadMXBean().getCurrentThreadCpuTime() - start))
                    .isLessThan(Duration.ofSeconds(1));
        }
    }

    private Format file(String name, String text) throws IOException {
        return Avro.format(SchemaSource.file(write(name, text)));
    }

    private Path write(String name, String text) throws IOException {
        Path file = folder.resolve(name);
        Files.createDirectories(file.getParent());
        return Files.writeString(file, json(text));
    }
}
