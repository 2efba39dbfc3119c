package dev.polytopic.spark.internal.options;

import dev.polytopic.connection.KafkaConnection;
import dev.polytopic.format.Format;
import dev.polytopic.kafka.internal.Clients;
import dev.polytopic.model.Model;
import dev.polytopic.model.TopicModel;
import dev.polytopic.model.internal.TopicIndex;
import dev.polytopic.spark.errors.Mode;
import dev.polytopic.spark.internal.options.JobOption.Scope;
import dev.polytopic.validation.internal.Problems;
import java.util.Map;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * A reader's cluster, model and options. Until {@link #check} has passed, an invalid option reads as its default.
 *
 * @param kafka the cluster, unless only frames are decoded
 * @param model the topics
 * @param options ours and those of Spark's Kafka source
 */
public record ReadSettings(@Nullable KafkaConnection kafka, Model model, Options options) {
    /** Picks out the options that apply to a read. */
    public static ReadSettings among(Options options, Model model, @Nullable KafkaConnection kafka) {
        return new ReadSettings(kafka, model, options.within(Scope.DECODE, Scope.FETCH, Scope.CONNECTOR));
    }

    /** These settings with one more option. */
    public ReadSettings with(JobOption<?> option, String value) {
        return new ReadSettings(kafka, model, options.with(option, value));
    }

    public KafkaConnection requireKafka() {
        return Clients.required(kafka);
    }

    public View view() {
        return options.get(OptionTable.VIEW);
    }

    public boolean hasView() {
        return view() != View.MESSAGES;
    }

    /** Views default to FAILFAST: people treat a view as a clean table, and would not look for bad rows in it. */
    public Mode mode() {
        return options.has(OptionTable.MODE) || !hasView() ? options.get(OptionTable.MODE) : Mode.FAILFAST;
    }

    public String errorColumn() {
        return options.get(OptionTable.ERROR_COLUMN);
    }

    public boolean failsOnDataLoss() {
        return options.get(OptionTable.FAIL_ON_DATA_LOSS);
    }

    public @Nullable String deadLetterTopic() {
        return options.find(OptionTable.DEAD_LETTER_TOPIC).orElse(null);
    }

    /** The options that go to Spark's Kafka source: times as numbers, and the others as they are. */
    public Map<String, String> passedThrough() {
        Map<String, String> passed = options.without(OptionTable.of(Scope.DECODE, Scope.FETCH).stream()
                .filter(option -> !option.scopes().contains(Scope.CONNECTOR))
                .toList());
        Stream.of(
                        OptionTable.STARTING_TIME,
                        OptionTable.STARTING_TIMES,
                        OptionTable.ENDING_TIME,
                        OptionTable.ENDING_TIMES)
                .flatMap(option -> options.find(option).stream())
                .forEach(time -> passed.put(time.option(), time.inNumbers()));
        return passed;
    }

    /** Reports every problem, except those of the formats and of values that Spark's Kafka source checks itself. */
    public void check(Problems problems) {
        checkSubscription(problems);
        options.checkValues(problems, Scope.DECODE, Scope.FETCH);
        if (view() == View.RAW) {
            problems.add("view=raw is for format(\"polytopic\"), since every other way decodes");
        }
        if (view() == View.CHANGES && mode() == Mode.DROPMALFORMED) {
            problems.add("under view=changes, DROPMALFORMED would leave a row's older value current; use FAILFAST, or"
                    + " PERMISSIVE and handle the bad rows");
        }
        options.checkNames(problems, EntryPoint.READER);
        options.find(OptionTable.DEAD_LETTER_TOPIC).ifPresent(topic -> checkDeadLetters(topic, problems));
    }

    /** Reports the problems that leave it unclear which topics to read. */
    public void checkSubscription(Problems problems) {
        problems.check(model::validateSettings);
        if (options.has(OptionTable.SUBSCRIBE_PATTERN) && options.has(OptionTable.ASSIGN)) {
            problems.add("subscribePattern and assign are both set; keep one");
        }
        problems.attempt(() -> options.find(OptionTable.SUBSCRIBE_PATTERN));
    }

    private void checkDeadLetters(String topic, Problems problems) {
        if (hasView()) {
            problems.add(
                    "a view takes no dead-letter topic, since a replayed message would overrule its key's later ones");
        } else if (mode() == Mode.FAILFAST) {
            problems.add(
                    "FAILFAST stops at the first bad message, so a dead-letter topic would stay empty; set mode to PERMISSIVE"
                            + " or DROPMALFORMED, or name no such topic. A catalog's mode is FAILFAST unless it is set");
        }
        problems.attempt(this::requireKafka);
        problems.at("dead-letter topic")
                .check(TopicModel.builder(topic, Format.binary()).build()::validateSettings);
        if (problems.isEmpty() && isRead(topic)) {
            problems.add("the dead-letter topic " + topic + " is also read, so bad messages would go round for ever");
        }
    }

    private boolean isRead(String topic) {
        return new TopicIndex(model.topics()).indexOf(topic) >= 0
                || options.find(OptionTable.SUBSCRIBE_PATTERN)
                        .filter(pattern -> pattern.matcher(topic).matches())
                        .isPresent();
    }
}
