package dev.polytopic.spark.internal.write;

import dev.polytopic.format.Format;
import dev.polytopic.model.Model;
import dev.polytopic.model.TopicModel;
import dev.polytopic.model.internal.TopicIndex;
import dev.polytopic.spark.internal.options.EntryPoint;
import dev.polytopic.spark.internal.options.JobOption;
import dev.polytopic.spark.internal.options.OptionTable;
import dev.polytopic.spark.internal.options.Options;
import dev.polytopic.validation.internal.Problems;
import java.io.Serializable;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/**
 * The settings of a writer that affect the records that it makes.
 *
 * @param model the topics
 * @param textOptions how string columns spell numbers and times
 * @param includeHeaders whether a Kafka-shaped frame's headers are written
 * @param deadLetterTopic where unfit rows go, if anywhere
 */
public record WriteSettings(
        Model model,
        Map<String, String> textOptions,
        boolean includeHeaders,
        @Nullable String deadLetterTopic) implements Serializable {
    /** The settings of a writer that was told only its model. */
    public static WriteSettings of(Model model) {
        return new WriteSettings(model, Map.of(), false, null);
    }

    /** The settings that some options give. */
    public static WriteSettings among(Options options, Model model) {
        return new WriteSettings(
                model,
                options.within(JobOption.Scope.TEXT).given(),
                options.get(OptionTable.INCLUDE_HEADERS),
                options.find(OptionTable.DEAD_LETTER_TOPIC).orElse(null));
    }

    void check(Problems problems) {
        problems.check(model::validateSettings);
        if (model.topics().size() > 1 && model.topicNameField().isEmpty()) {
            problems.add("a model of several topics needs a topicNameField to be written");
        }
        Options text = new Options(textOptions);
        text.checkValues(problems, JobOption.Scope.TEXT);
        text.checkNames(problems, EntryPoint.WRITER);
        if (deadLetterTopic != null) {
            TopicModel letters =
                    TopicModel.builder(deadLetterTopic, Format.binary()).build();
            problems.at("dead-letter topic").check(letters::validateSettings);
            if (problems.isEmpty() && new TopicIndex(model.topics()).indexOf(deadLetterTopic) >= 0) {
                problems.add("the dead-letter topic " + deadLetterTopic + " is one of the model's own");
            }
        }
    }
}
