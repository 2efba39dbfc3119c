package dev.polytopic.model;

import dev.polytopic.connection.KafkaConnection;
import dev.polytopic.connection.KafkaSasl;
import dev.polytopic.connection.Tls;
import dev.polytopic.schema.internal.Locations;
import dev.polytopic.validation.ValidationException;
import dev.polytopic.validation.internal.Problems;
import java.net.URI;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.function.BiFunction;

/** Reads the {@code connection} section of a model file. No problem quotes a value that may be secret. */
final class KafkaSection {
    private static final List<String> LOGIN_KEYS = List.of(
            "username",
            "password",
            "principal",
            "keytab",
            "serviceName",
            "tokenEndpoint",
            "clientId",
            "clientSecret",
            "scope");

    private enum Mechanism {
        PLAIN,
        SCRAM_SHA_256,
        SCRAM_SHA_512,
        KERBEROS,
        GSSAPI,
        OAUTHBEARER
    }

    private final URI modelFile;

    KafkaSection(URI modelFile) {
        this.modelFile = modelFile;
    }

    /** The properties file comes first, then the typed settings, then single properties; the later win. */
    Optional<KafkaConnection> read(Section section) {
        Optional<KafkaConnection> base = brokersAndFile(section);
        for (String key : List.of("sasl", "tls")) {
            if (section.isLeftEmpty(key)) {
                section.at(key).add(key + " has no value; give its settings, or remove the key");
            }
        }
        Optional<KafkaSasl> sasl = section.section("sasl", this::sasl);
        Optional<Tls> tls = TlsSection.read(section, modelFile, TlsSection.Peer.KAFKA);
        Map<String, String> properties = section.textsByName("properties");
        return base.map(kafka -> sasl.map(kafka::withSasl).orElse(kafka))
                .map(kafka -> tls.map(kafka::withTls).orElse(kafka))
                .flatMap(kafka -> section.at("properties").attempt(() -> kafka.withProperties(properties)));
    }

    private Optional<KafkaConnection> brokersAndFile(Section section) {
        Optional<String> file = section.text("propertiesFile");
        Optional<String> servers =
                section.text(file.isEmpty() ? section.required("bootstrapServers") : "bootstrapServers");
        Optional<KafkaConnection> named =
                servers.flatMap(text -> section.at("bootstrapServers").attempt(() -> KafkaConnection.to(text)));
        if (file.isEmpty()) {
            return named;
        }
        return section.at("propertiesFile").attempt(() -> {
            URI location = Locations.resolve(modelFile, file.get());
            return named.map(kafka -> kafka.withPropertiesFile(location))
                    .orElseGet(() -> KafkaConnection.load(location));
        });
    }

    private Optional<KafkaSasl> sasl(Section section) {
        Optional<Mechanism> mechanism = section.choice(section.required("mechanism"), Mechanism.class);
        if (mechanism.isEmpty()) {
            // Without a mechanism we cannot tell which of these keys apply, so accept them all.
            LOGIN_KEYS.forEach(section::node);
            return Optional.empty();
        }
        return switch (mechanism.get()) {
            case PLAIN -> byPassword(section, KafkaSasl::plain);
            case SCRAM_SHA_256 -> byPassword(section, KafkaSasl::scramSha256);
            case SCRAM_SHA_512 -> byPassword(section, KafkaSasl::scramSha512);
            case KERBEROS, GSSAPI -> kerberos(section);
            case OAUTHBEARER -> oauthBearer(section);
        };
    }

    private static Optional<KafkaSasl> byPassword(Section section, BiFunction<String, String, KafkaSasl> login) {
        Optional<String> username = section.text(section.required("username"));
        Optional<String> password = section.text(section.required("password"));
        return both(username, password, section.at("password"), login);
    }

    private Optional<KafkaSasl> kerberos(Section section) {
        Optional<String> serviceName = section.text("serviceName");
        Optional<KafkaSasl> login = section.hasAny("principal", "keytab")
                ? both(
                        section.text(section.required("principal")),
                        section.text(section.required("keytab"))
                                .flatMap(path ->
                                        section.at("keytab").attempt(() -> localFile(modelFile, "keytab", path))),
                        section.at("principal"),
                        KafkaSasl::kerberos)
                : Optional.of(KafkaSasl.kerberosTicketCache());
        return login.map(sasl -> serviceName.map(sasl::withServiceName).orElse(sasl));
    }

    private static Optional<KafkaSasl> oauthBearer(Section section) {
        Optional<URI> endpoint = section.text(section.required("tokenEndpoint"))
                .flatMap(text -> section.at("tokenEndpoint").attempt(() -> endpoint(text)));
        Optional<String> id = section.text(section.required("clientId"));
        Optional<String> secret = section.text(section.required("clientSecret"));
        Optional<String> scope = section.text("scope").filter(text -> !text.isEmpty());
        return endpoint.flatMap(url -> both(
                        id, secret, section.at("clientSecret"), (name, key) -> KafkaSasl.oauthBearer(url, name, key)))
                .map(sasl -> scope.map(sasl::withScope).orElse(sasl));
    }

    private static URI endpoint(String text) {
        if (!text.matches("(?i)(https?|file):/.+")) {
            throw new ValidationException("tokenEndpoint: expected a URL such as https://login.example.com/token");
        }
        return Locations.of(text);
    }

    /** Kafka opens stores and keytabs itself, so they are local even where the model file is not. */
    static Path localFile(URI modelFile, String key, String text) {
        URI location = text.startsWith("/") ? Locations.of(text) : Locations.resolve(modelFile, text);
        if (!"file".equals(location.getScheme())) {
            throw new ValidationException(key + " must be a local file; give its absolute path");
        }
        Path path = Path.of(location);
        if (!Files.isReadable(path)) {
            throw new ValidationException(key + ": cannot read " + path);
        }
        return path;
    }

    private static <A, B, T> Optional<T> both(
            Optional<A> first, Optional<B> second, Problems problems, BiFunction<A, B, T> combine) {
        return first.flatMap(a -> second.flatMap(b -> problems.attempt(() -> combine.apply(a, b))));
    }
}
