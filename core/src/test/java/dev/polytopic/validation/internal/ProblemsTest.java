package dev.polytopic.validation.internal;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.polytopic.validation.ValidationException;
import java.util.List;
import java.util.Optional;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class ProblemsTest {
    @Test
    void reportsEachProblemOnceAndSaysWhereItIs() {
        Problems problems = new Problems();
        problems.add("no topics");
        problems.at("orders").at("value").add("bad schema");
        problems.at("orders value").add("bad schema");
        assertThatThrownBy(problems::throwIfAny)
                .isInstanceOf(ValidationException.class)
                .hasMessage("2 problems:\n  - no topics\n  - orders value: bad schema");
    }

    @Test
    void anAttemptKeepsOnlyValidationFailures() {
        Problems problems = new Problems();
        assertThat(problems.attempt(() -> 1)).contains(1);
        assertThatThrownBy(() -> problems.attempt(() -> Integer.parseInt("x")))
                .isInstanceOf(NumberFormatException.class);
        assertThat(problems.isEmpty()).isTrue();
        Optional<Object> failed = problems.at("key").attempt(() -> {
            throw new ValidationException("wrong");
        });
        assertThat(failed).isEmpty();
        assertThatThrownBy(problems::throwIfAny).hasMessage("key: wrong");
    }

    @ParameterizedTest
    @CsvSource(delimiter = '|', textBlock = """
            jsno    | ; did you mean json? Known: avro, json
            AVRO2   | ; did you mean avro? Known: avro, json
            parquet | ; known: avro, json
            """)
    void suggestsOnlyANearSpelling(String given, String advice) {
        assertThat(NameSuggestions.advice(given, List.of("avro", "json"))).isEqualTo(advice);
    }

    @Test
    void adviceStaysShort() {
        List<String> many = IntStream.range(0, 100).mapToObj(i -> "n" + i).toList();
        assertThat(NameSuggestions.advice("x".repeat(10_000), many)).endsWith("n24, ...");
        assertThat(NameSuggestions.advice("x", List.of())).isEqualTo("; known: none");
    }
}
