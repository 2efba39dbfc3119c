package dev.polytopic.architecture;

import static com.tngtech.archunit.base.DescribedPredicate.not;
import static com.tngtech.archunit.core.domain.JavaClass.Predicates.resideInAPackage;
import static com.tngtech.archunit.core.domain.JavaClass.Predicates.resideInAnyPackage;
import static com.tngtech.archunit.core.domain.properties.HasName.Predicates.nameMatching;
import static com.tngtech.archunit.lang.conditions.ArchConditions.be;
import static com.tngtech.archunit.lang.syntax.ArchRuleDefinition.classes;
import static com.tngtech.archunit.lang.syntax.ArchRuleDefinition.noClasses;
import static com.tngtech.archunit.library.dependencies.SlicesRuleDefinition.slices;
import static org.assertj.core.api.Assertions.assertThat;

import com.tngtech.archunit.base.DescribedPredicate;
import com.tngtech.archunit.core.domain.JavaClass;
import com.tngtech.archunit.core.domain.JavaClasses;
import com.tngtech.archunit.core.domain.JavaCodeUnit;
import com.tngtech.archunit.core.domain.JavaModifier;
import com.tngtech.archunit.core.domain.JavaType;
import com.tngtech.archunit.core.domain.properties.HasModifiers;
import com.tngtech.archunit.core.importer.ClassFileImporter;
import com.tngtech.archunit.core.importer.ImportOption;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** What the main classes of each module may use. */
class BoundariesTest {
    private static final JavaClasses ALL = new ClassFileImporter()
            .withImportOption(new ImportOption.DoNotIncludeTests())
            .importPackages("dev.polytopic");

    private static final DescribedPredicate<JavaClass> CODECS =
            ours("avro", "cbor", "csv", "json", "msgpack", "protobuf", "xml");
    private static final DescribedPredicate<JavaClass> SPARK = ours("spark", "ingest");
    private static final DescribedPredicate<JavaClass> TESTING = ours("contract", "embedded");
    private static final DescribedPredicate<JavaClass> TOOLS =
            ours("architecture", "cli", "input", "benchmarks", "compatibility", "lakehouse", "manual");
    private static final DescribedPredicate<JavaClass> CORE = resideInAPackage("dev.polytopic..")
            .and(not(CODECS.or(SPARK).or(TESTING).or(TOOLS)))
            .as("are in core");
    private static final DescribedPredicate<JavaClass> INTERNAL = resideInAPackage("dev.polytopic..internal..");
    private static final DescribedPredicate<JavaClass> EVERYWHERE =
            resideInAnyPackage("java..", "javax..", "org.jspecify..", "com.google.auto.service");

    /** From the bottom up. A package includes its own {@code internal}. */
    private static final List<String> ORDER_OF_CORE = List.of(
            "validation",
            "type",
            "value",
            "schema",
            "connection",
            "format",
            "codec",
            "text",
            "token",
            "registry",
            "internal",
            "message",
            "model",
            "kafka");

    /** From the bottom up: what wraps Spark and Hadoop, then a message's way from Kafka to a row, then the entry points. */
    private static final List<String> ORDER_OF_SPARK = List.of(
            "catalyst",
            "row",
            "hadoop",
            "options",
            "write",
            "fetch",
            "change",
            "decode",
            "table",
            "read",
            "sink",
            "source",
            "sql");

    private static DescribedPredicate<JavaClass> ours(String... names) {
        return resideInAnyPackage(
                Stream.of(names).map(name -> "dev.polytopic." + name + "..").toArray(String[]::new));
    }

    @Test
    void coreAndCodecsHoldNoSpark() {
        noClasses()
                .that(CORE.or(CODECS))
                .should()
                .dependOnClassesThat(
                        SPARK.or(resideInAnyPackage("org.apache.spark..", "org.apache.hadoop..", "scala..")))
                .check(ALL);
    }

    @ParameterizedTest
    @CsvSource({
        // Avro's schemas hold Jackson's nodes, and its IDL parser is ANTLR's.
        "avro, org.apache.avro.. com.fasterxml.jackson.. org.antlr.v4.runtime..",
        "cbor, com.upokecenter..",
        "csv, com.opencsv",
        "json, com.fasterxml.jackson.core..",
        "msgpack, org.msgpack..",
        "protobuf, com.google.protobuf.. com.squareup.wire.. kotlin.. com.fasterxml.jackson.core..",
        "xml, com.fasterxml.jackson.. com.ctc.wstx.. org.codehaus.stax2.. org.apache.ws.commons.. org.w3c.dom.. org.xml.sax.."
    })
    void aCodecUsesCoreAndItsLibraryAlone(String codec, String libraries) {
        classes()
                .that(ours(codec))
                .should()
                .onlyDependOnClassesThat(
                        ours(codec).or(CORE).or(EVERYWHERE).or(resideInAnyPackage(libraries.split(" "))))
                .check(ALL);
    }

    @Test
    void noCodecKnowsAVendor() {
        noClasses()
                .that(CODECS)
                .should()
                .dependOnClassesThat(
                        ours("registry.internal").or(nameMatching(".*\\.(Confluent\\w*|RegistryClient)(\\$.*)?")))
                .check(ALL);
    }

    @Test
    void theMessagePackAndCborCodecsUseThePublicSpiAlone() {
        noClasses()
                .that(ours("msgpack", "cbor"))
                .should()
                .dependOnClassesThat(CORE.and(INTERNAL))
                .check(ALL);
    }

    @Test
    void theSparkIntegrationNamesNoCodec() {
        noClasses()
                .that(SPARK)
                .should()
                .dependOnClassesThat(CODECS.or(ours("internal.builtin")))
                .check(ALL);
    }

    @Test
    void theReadersOfFilesKnowNoCommand() {
        noClasses()
                .that(ours("input"))
                .should()
                .dependOnClassesThat(ours("cli").or(resideInAPackage("picocli..")))
                .check(ALL);
    }

    @Test
    void nothingDependsOnTools() {
        noClasses().that(not(TOOLS)).should().dependOnClassesThat(TOOLS).check(ALL);
    }

    /** A codec's own class stands beside its options, which all its packages use, and above those packages. */
    @Test
    void packagesFormNoCycles() {
        slices().matching("dev.polytopic.(**)")
                .should()
                .beFreeOfCycles()
                .ignoreDependency(CODECS.and(nameMatching(".*(Codec|Language)(\\$.*)?")), CODECS)
                .check(ALL);
    }

    @Test
    void aPackageOfCoreUsesOnlyThoseBeneathIt() {
        classes()
                .that(CORE)
                .should(be(ours(ORDER_OF_CORE.toArray(String[]::new))))
                .check(ALL);
        for (int above = 1; above < ORDER_OF_CORE.size(); above++) {
            noClasses()
                    .that(ours(ORDER_OF_CORE.subList(0, above).toArray(String[]::new)))
                    .should()
                    .dependOnClassesThat(ours(ORDER_OF_CORE.get(above)))
                    .check(ALL);
        }
    }

    @Test
    void anInternalPackageOfTheSparkIntegrationUsesOnlyThoseBeneathIt() {
        assertOrdered("spark.internal", ORDER_OF_SPARK);
    }

    @Test
    void aPackageOfIngestUsesOnlyThoseBeneathIt() {
        assertOrdered(
                "ingest.internal",
                List.of("offsets", "schema", "lake", "route", "upsert", "batch", "job", "iceberg", "delta"));
    }

    @Test
    void onlyItsOwnModuleKnowsATableFormatsLibrary() {
        noClasses()
                .that(not(ours("ingest.internal.iceberg")))
                .should()
                .dependOnClassesThat(resideInAnyPackage("org.apache.iceberg..", "io.delta.."))
                .check(ALL);
    }

    private static void assertOrdered(String parent, List<String> order) {
        String[] packages = order.stream().map(name -> parent + "." + name).toArray(String[]::new);
        classes().that(ours(parent)).should(be(ours(packages))).check(ALL);
        for (int above = 1; above < packages.length; above++) {
            noClasses()
                    .that(ours(Arrays.copyOf(packages, above)))
                    .should()
                    .dependOnClassesThat(ours(packages[above]))
                    .check(ALL);
        }
    }

    @Test
    void noInternalTypeIsInAPublicSignature() {
        List<JavaClass> api = ALL.that(not(INTERNAL.or(TOOLS))).stream()
                .filter(BoundariesTest::isReachable)
                .toList();
        List<String> leaks = new ArrayList<>();
        for (JavaClass type : api) {
            signatureOf(type)
                    .flatMap(part -> part.getAllInvolvedRawTypes().stream())
                    .filter(INTERNAL)
                    .forEach(internal -> leaks.add(type.getName() + " shows " + internal.getName()));
        }

        assertThat(api).extracting(JavaClass::getSimpleName).contains("Codec", "MultiTopicReader", "CodecContract");
        assertThat(leaks).isEmpty();
    }

    private static Stream<JavaType> signatureOf(JavaClass type) {
        List<JavaType> parts = new ArrayList<>(type.getInterfaces());
        type.getSuperclass().ifPresent(parts::add);
        parts.addAll(type.getTypeParameters());
        type.getFields().stream().filter(BoundariesTest::isVisible).forEach(field -> parts.add(field.getType()));
        for (JavaCodeUnit code : type.getCodeUnits()) {
            if (isVisible(code)) {
                parts.add(code.getReturnType());
                parts.addAll(code.getTypeParameters());
                parts.addAll(code.getParameterTypes());
                parts.addAll(code.getExceptionTypes());
            }
        }
        return parts.stream();
    }

    private static boolean isReachable(JavaClass type) {
        return isVisible(type)
                && type.getEnclosingClass().map(BoundariesTest::isReachable).orElse(true);
    }

    private static boolean isVisible(HasModifiers element) {
        return element.getModifiers().contains(JavaModifier.PUBLIC)
                || element.getModifiers().contains(JavaModifier.PROTECTED);
    }
}
