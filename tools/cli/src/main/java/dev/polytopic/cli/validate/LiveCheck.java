package dev.polytopic.cli.validate;

import dev.polytopic.codec.Side;
import dev.polytopic.connection.KafkaConnection;
import dev.polytopic.format.Format;
import dev.polytopic.ingest.internal.route.TablePlans;
import dev.polytopic.internal.binding.BindingPurpose;
import dev.polytopic.internal.binding.BoundFormat;
import dev.polytopic.kafka.internal.Cluster;
import dev.polytopic.kafka.internal.TopicTail;
import dev.polytopic.model.MultiTopicModel;
import dev.polytopic.model.TableModel;
import dev.polytopic.model.TopicModel;
import dev.polytopic.model.internal.RegistryTopics;
import dev.polytopic.model.internal.TopicIndex;
import dev.polytopic.registry.Framing;
import dev.polytopic.registry.Framings;
import dev.polytopic.registry.RegistryException;
import dev.polytopic.registry.internal.FramingOptions;
import dev.polytopic.registry.internal.LatestVersion;
import dev.polytopic.validation.ValidationException;
import dev.polytopic.validation.internal.NameSuggestions;
import dev.polytopic.value.BadMessageException;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.stream.Stream;
import org.apache.kafka.clients.consumer.ConsumerRecord;

/** Tries a model on its registry's latest schemas and on its topics' newest messages. It only reads. */
public final class LiveCheck {
    private final MultiTopicModel model;
    private final List<TopicModel> entries;
    private final List<TopicModel> earlier;
    private final Report report;

    /** For a valid model. Values that the earlier model masks are hidden too. */
    public LiveCheck(MultiTopicModel model, Optional<MultiTopicModel> old, Report report) {
        this.model = model;
        this.report = report;
        entries = model.topics();
        earlier = old.map(MultiTopicModel::topics).orElse(List.of());
    }

    /** Checks so many messages of each topic, if the model has a connection. An outage is thrown. */
    public void run(int samples) {
        ModelChanges.checkTables(entries, Set.of(), report);
        if (model.connection().isEmpty()) {
            report.note("no broker is named, so only the registry was checked; pass --bootstrap-servers");
            entries.forEach(entry -> check(entry.name(), entry, List.of()));
            return;
        }
        KafkaConnection kafka = model.connection().get();
        List<String> existing =
                Cluster.ask(kafka, Cluster::topicNames).stream().sorted().toList();
        TopicIndex index = new TopicIndex(entries);
        // Otherwise each topic would wait for the previous topic's last, empty fetch.
        try (TopicTail tail = new TopicTail(kafka.withProperties(Map.of("fetch.max.wait.ms", "10")))) {
            for (TopicModel entry : entries) {
                List<String> topics = existing.stream()
                        .filter(topic -> index.indexOf(topic) == index.indexOf(entry.name()))
                        .toList();
                topics.forEach(topic -> {
                    List<ConsumerRecord<byte[], byte[]>> messages = tail.newest(topic, samples);
                    if (messages.isEmpty()) {
                        report.at(topic).note("it has no message to try");
                    }
                    check(topic, entry, messages);
                });
                if (topics.isEmpty()) {
                    reportMissing(
                            entry,
                            existing.stream()
                                    .filter(topic -> index.indexOf(topic) < 0)
                                    .toList());
                    check(entry.name(), entry, List.of());
                }
            }
        }
    }

    private void reportMissing(TopicModel entry, List<String> others) {
        Report here = report.at(entry.name());
        if (entry.pattern().isPresent()) {
            here.note("no topic matches its pattern");
        } else {
            here.finding(
                    "the topic does not exist, or the login may not see it"
                            + NameSuggestions.guess(entry.name(), others)
                                    .map(guess -> " (" + guess.substring(2) + ")")
                                    .orElse(""),
                    "A read would fail, and ingest would have no rows");
        }
    }

    private void check(String topic, TopicModel entry, List<ConsumerRecord<byte[], byte[]>> messages) {
        int before = new TopicIndex(earlier).indexOf(topic);
        boolean isMasked = TablePlans.isMasked(entry) || (before >= 0 && TablePlans.isMasked(earlier.get(before)));
        for (Side side : List.of(Side.KEY, Side.VALUE)) {
            Report here = report.at(topic).at(side);
            (side == Side.KEY ? entry.key() : Optional.of(entry.value()))
                    .flatMap(format -> bind(format, BindingPurpose.PARSING.on(topic, side), here))
                    .ifPresent(format -> {
                        checkRegistry(format, messages.isEmpty(), here);
                        new MessageTrial(format, entry, isMasked).run(messages, here);
                    });
        }
        long keyless =
                messages.stream().filter(message -> message.key() == null).count();
        if (keyless > 0 && entry.table().view() == TableModel.View.LATEST) {
            report.at(topic)
                    .at(Side.KEY)
                    .finding(
                            "the key is missing in " + keyless + " of the newest " + messages.size(),
                            "Under view: latest, those messages would be bad, and would update no row");
        }
    }

    private static Optional<BoundFormat> bind(Format format, BindingPurpose purpose, Report report) {
        try {
            return Optional.of(BoundFormat.of(format, purpose.toValidate()));
        } catch (ValidationException | RegistryException refused) {
            report.finding(reasonOf(refused), "A read would fail");
            return Optional.empty();
        }
    }

    private static void checkRegistry(BoundFormat bound, boolean lacksMessages, Report report) {
        Format format = bound.format();
        try {
            if (Framings.declaredIn(format.options()).flatMap(Framing::registry).isPresent()) {
                Optional<LatestVersion> latest = bound.latestVersion();
                latest.ifPresent(version -> reportVersion(version, format, report));
                if (latest.isEmpty() && format.schema().isPresent()) {
                    report.note("the registry has no subject to compare it with");
                }
            } else if (lacksMessages && !format.codec().equalsIgnoreCase("binary")) {
                format.registry()
                        .map(RegistryTopics::new)
                        .ifPresent(registry -> reportUnusedSubject(registry, bound.purpose(), report));
            }
        } catch (ValidationException | RegistryException refused) {
            // A format with a schema of its own reads by ids, and needs no right to its subject.
            report.note("not compared with the registry: " + reasonOf(refused));
        }
    }

    private static void reportUnusedSubject(RegistryTopics registry, BindingPurpose purpose, Report report) {
        String subject = registry.subjectOf(String.valueOf(purpose.topic()), purpose.side());
        if (registry.latest(subject).isPresent()) {
            report.finding(
                    "the registry has the subject " + subject + ", and the format has no framing: "
                            + registry.framing(),
                    "Its producers' messages would be bad");
        }
    }

    private static void reportVersion(LatestVersion version, Format format, Report report) {
        for (BadMessageException conflict : version.conflicts()) {
            report.finding(
                    String.valueOf(conflict.getMessage()), "Such messages of " + version.name() + " would be bad");
        }
        boolean fails = Stream.ofNullable(format.options().get(FramingOptions.ON_NEW_FIELD.name()))
                .anyMatch(choice -> FramingOptions.ON_NEW_FIELD.parse(choice) == FramingOptions.OnNewField.FAIL);
        for (String field : version.newFields()) {
            String fact = version.name() + " has this field, and the model does not";
            if (fails) {
                report.in(field).finding(fact, "A read would stop, since onNewField is fail");
            } else {
                report.in(field).note(fact + ", so a read skips it");
            }
        }
    }

    /** Rethrows an outage, which says nothing about the model. */
    static String reasonOf(RuntimeException refusal) {
        if (refusal instanceof RegistryException failure && failure.isOutage()) {
            throw failure;
        }
        return String.valueOf(refusal.getMessage());
    }
}
