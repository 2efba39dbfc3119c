package dev.polytopic.contract;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.polytopic.type.Type;
import dev.polytopic.type.Type.Kind;
import java.util.List;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;

class GeneratorsTest {
    private static final Capabilities EVERYTHING = Capabilities.everything();

    @Test
    void everyKindAppears() {
        assertThat(Seeded.sample(Generators.types(EVERYTHING), 120).stream()
                        .flatMap(GeneratorsTest::parts)
                        .map(Type::kind))
                .contains(Kind.values());
    }

    @Test
    void typesKeepToTheCapabilities() {
        Capabilities flat = EVERYTHING
                .topLevel(Kind.STRUCT)
                .scalars(Kind.INT)
                .maxNesting(1)
                .fieldNames("n")
                .without(Feature.NULLABLE_FIELDS);
        assertThat(Seeded.sample(Generators.types(flat), 20)).containsOnly(Type.parse("n INT NOT NULL"));
    }

    @Test
    void containersAndDecimalsKeepToTheirLimits() {
        Capabilities narrow =
                EVERYTHING.topLevel(Kind.ARRAY).inside(Kind.ARRAY, Kind.DECIMAL).maxDecimalPrecision(4);

        assertThat(Seeded.sample(Generators.types(narrow), 50))
                .map(type -> ((Type.Decimal) ((Type.ArrayOf) type).element()).precision())
                .contains(4)
                .allMatch(precision -> precision <= 4);
    }

    @Test
    void capabilitiesThatLeaveNoTypeAreRefused() {
        assertThatThrownBy(() -> Generators.types(EVERYTHING.topLevel(Kind.MAP).mapKeys()))
                .hasMessage("the capabilities leave no type for a message");
    }

    @Test
    void edgeCasesAppearUnlessTheFormatLacksThem() {
        Capabilities finite = EVERYTHING.without(Feature.NON_FINITE_NUMBERS, Feature.NEGATIVE_ZERO);
        assertThat(Seeded.sample(Generators.values(Type.Simple.DOUBLE, EVERYTHING), 200))
                .contains(Double.NaN, -0d);
        assertThat(Seeded.sample(Generators.values(Type.Simple.DOUBLE, finite), 200))
                .doesNotContain(Double.NaN, -0d);
    }

    @Test
    void runsRepeatAndEveryTypePrintsAsDdl() {
        List<Generators.Sample> samples = Seeded.sample(Generators.samples(EVERYTHING), 200);
        assertThat(Seeded.sample(Generators.samples(EVERYTHING), 200)).isEqualTo(samples);
        assertThat(samples)
                .allSatisfy(sample ->
                        assertThat(Type.parse(sample.type().toString())).isEqualTo(sample.type()));
    }

    @Test
    void aFailureIsShrunk() {
        assertThatThrownBy(() -> Seeded.forAll(
                        Generators.types(EVERYTHING),
                        100,
                        type -> assertThat(parts(type).map(Type::kind)).doesNotContain(Kind.MAP)))
                .isInstanceOf(AssertionError.class)
                .hasMessageContaining("MAP<");
    }

    private static Stream<Type> parts(Type type) {
        Stream<Type> children = type instanceof Type.Struct struct
                ? struct.fields().stream().map(Type.Field::type)
                : type instanceof Type.Container other
                        ? Stream.of(other.field(0).type())
                        : Stream.empty();
        return Stream.concat(Stream.of(type), children.flatMap(GeneratorsTest::parts));
    }
}
