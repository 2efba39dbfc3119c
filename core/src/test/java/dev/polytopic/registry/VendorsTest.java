package dev.polytopic.registry;

import static dev.polytopic.registry.TinyCodec.message;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.polytopic.codec.Side;
import dev.polytopic.connection.RegistryConnection;
import dev.polytopic.connection.RegistryLogin;
import dev.polytopic.embedded.registry.Fault;
import dev.polytopic.embedded.registry.Vendor;
import dev.polytopic.format.Format;
import dev.polytopic.internal.binding.BindingPurpose;
import dev.polytopic.internal.binding.BoundFormat;
import dev.polytopic.message.Messages;
import dev.polytopic.validation.ValidationException;
import dev.polytopic.value.BadMessageException;
import java.time.Duration;
import java.util.List;
import java.util.Map;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;
import org.junit.jupiter.params.provider.ValueSource;

/** Where compatible registries differ from Confluent's, and from each other. */
class VendorsTest extends RegistryFixture {
    private static final BindingPurpose WRITING = BindingPurpose.SERIALIZING.on("orders", Side.VALUE);
    private static final Map<String, String> VALUE = Map.of("a", "x");

    @ParameterizedTest
    @EnumSource
    void aSchemaThatTheLatestRulesOutIsRefusedBeforeAnythingIsRegistered(Vendor vendor) {
        registry.imitate(vendor);
        assertThat(orders(format.withSchema("Order:a")).serialize(VALUE)).isEqualTo(message(1, "x"));
        assertThat(orders(format.withSchema("Order:a:")).serialize(VALUE)).isEqualTo(message(2, "x"));
        registry.setCompatibility((candidate, earlier) -> List.of("a was removed"));

        assertThatThrownBy(() -> BoundFormat.of(format.withSchema("Order:b"), WRITING))
                .isInstanceOf(ValidationException.class)
                .hasMessageContaining("a was removed");
    }

    @Test
    void anOlderVersionCountsOnlyAtATransitiveLevel() {
        registry.register(SUBJECT, tiny("Order:old"));
        registry.register(SUBJECT, tiny("Order:a,b"));
        registry.setCompatibility(
                (candidate, earlier) -> earlier.contains(tiny("Order:old")) ? List.of("version 1 differs") : List.of());
        Format changed = format.withSchema("Order:a");
        assertThatThrownBy(() -> BoundFormat.of(changed, WRITING)).hasMessageContaining("version 1 differs");

        registry.imitate(Vendor.KARAPACE);
        BoundFormat unjudged = BoundFormat.of(changed, WRITING);
        assertThatThrownBy(unjudged::prepare).hasMessageContaining("version 1 differs");

        registry.imitate(Vendor.APICURIO);
        assertThat(orders(changed).serialize(VALUE)).isEqualTo(message(3, "x"));
    }

    @Test
    void aCheckThatIgnoresReferencesRefusesNothing() {
        registry.imitate(Vendor.APICURIO);
        orders(format.withSchema("Order:a,b:Address")).serialize(Map.of("a", "x", "b", "y"));

        assertThat(orders(format.withSchema("Order:a:Address")).serialize(VALUE))
                .isEqualTo(message(3, "x"));
    }

    @ParameterizedTest
    @EnumSource(names = {"CONFLUENT", "KARAPACE"})
    void aLackOfRightsFailsTheTask(Vendor vendor) {
        registry.imitate(vendor);
        registry.register(SUBJECT, tiny("Order:a"));
        registry.forbid(SUBJECT);

        assertThatThrownBy(() -> loggedIn().parse(message(1, "x")))
                .isInstanceOf(RegistryException.class)
                .hasMessageContainingAll("HTTP 403", "right");
    }

    @Test
    void whereTheTwoCannotBeToldApartBothCausesAreNamed() {
        registry.imitate(Vendor.KARAPACE);
        registry.register("Order", tiny("Order:a"));
        registry.forbid("Order");

        for (int id : new int[] {1, 2}) {
            assertThatThrownBy(() -> loggedIn().parse(message(id, "x")))
                    .isInstanceOf(BadMessageException.class)
                    .hasMessageContainingAll("never gave that id", "may not read");
        }
    }

    @Test
    void aRateLimitIsWaitedOut() {
        registry.register(SUBJECT, tiny("Order:a"));
        registry.failNext(1, new Fault.Reply(429, Map.of("Retry-After", "1"), ""));
        long start = System.nanoTime();

        assertThat(orders(TinyCodec.framed(RegistryConnection.to(registry.url()).withRetries(1))
                                .withSchema("Order:a"))
                        .parse(message(1, "x")))
                .isEqualTo(VALUE);
        assertThat(Duration.ofNanos(System.nanoTime() - start)).isGreaterThanOrEqualTo(Duration.ofSeconds(1));
    }

    @ParameterizedTest
    @ValueSource(strings = {"a/b.proto", "a b+c", "50%25", "a?b=c&d#e", "café"})
    void aSubjectStaysOneNameInAPathAndInAQuery(String name) {
        registry.register("other", tiny("Order:b"));
        Format named = format.withSchema("Order:a").withOption("subject", ":.sales:" + name);
        byte[] message = orders(named).serialize(VALUE);

        assertThat(registry.subjects()).containsExactly(":.sales:" + name, "other");
        assertThat(orders(format.withOption("subject", name)).parse(message)).isEqualTo(VALUE);
    }

    private Messages loggedIn() {
        registry.requireBasic("me", "secret");
        return orders(TinyCodec.framed(RegistryConnection.to(registry.url())
                        .withLogin(new RegistryLogin.Basic("me", "secret"))
                        .withRetries(1))
                .withSchema("Order:a"));
    }
}
