package dev.polytopic.schema;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.polytopic.type.Type;
import dev.polytopic.validation.ValidationException;
import java.math.BigDecimal;
import java.time.Duration;
import java.time.Instant;
import java.time.LocalDate;
import java.time.LocalDateTime;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.UUID;
import org.junit.jupiter.api.Test;

class JavaTypesTest {
    private enum Status {
        OPEN
    }

    private record Line(int quantity, BigDecimal price) {}

    private record Order(
            long id,
            Status status,
            Optional<String> note,
            List<? extends Line> lines,
            Map<UUID, Set<LocalDate>> days,
            int[] counts,
            byte[] blob,
            Instant at,
            LocalDateTime local,
            Duration took) {}

    private record Box<T>(T item, T[] more) {}

    private record Boxes(Box<Box<Integer>> boxes) {}

    private record Tree(List<Tree> children) {}

    private record Growing<T>(Growing<List<T>> next) {}

    private record Vague(Object any, List<?> unknown, Thread thread) {}

    static class Entity<K> {
        private K id;

        public K getId() {
            return id;
        }
    }

    static class Customer extends Entity<Long> {
        private String name;
        private boolean active;

        public String getURL() {
            return "/" + name;
        }

        public boolean isActive() {
            return active;
        }

        public String getName() {
            return name;
        }

        public static int getCount() {
            return 0;
        }
    }

    @Test
    void aRecordKeepsItsOrderAndItsPrimitivesAreRequired() {
        assertThat(typeOf(Order.class)).isEqualTo(Type.parse("""
                id BIGINT NOT NULL, status STRING, note STRING,
                lines ARRAY<STRUCT<quantity: INT NOT NULL, price: DECIMAL(38,18)>>, days MAP<STRING, ARRAY<DATE>>,
                counts ARRAY<INT NOT NULL>, blob BINARY, at TIMESTAMP, local TIMESTAMP_NTZ, took INTERVAL DAY TO SECOND
                """));
    }

    @Test
    void aBeanHasItsGettersInTheOrderOfItsFields() {
        assertThat(typeOf(Customer.class))
                .isEqualTo(Type.parse("id BIGINT, name STRING, active BOOLEAN NOT NULL, URL STRING"));
    }

    @Test
    void aGenericClassWithinItselfIsNoRecursion() {
        String inner = "STRUCT<item: INT, more: ARRAY<INT>>";
        assertThat(typeOf(Boxes.class))
                .isEqualTo(Type.parse("boxes STRUCT<item: " + inner + ", more: ARRAY<" + inner + ">>"));
    }

    @Test
    void recursionIsRefused() {
        assertThatThrownBy(() -> typeOf(Tree.class)).hasMessageStartingWith("Tree.children[]: Tree contains itself");
        assertThatThrownBy(() -> typeOf(Growing.class)).hasMessageStartingWith("Growing is nested more than 50 deep");
    }

    @Test
    void everyFieldWithoutATypeIsNamed() {
        assertThatThrownBy(() -> typeOf(Vague.class))
                .isInstanceOf(ValidationException.class)
                .hasMessageContainingAll(
                        "Vague.any: Object", "Vague.unknown[]: Object", "Vague.thread: java.lang.Thread is no");
    }

    private static Type typeOf(Class<?> javaType) {
        return Type.parse(SchemaSource.of(javaType).toText());
    }
}
