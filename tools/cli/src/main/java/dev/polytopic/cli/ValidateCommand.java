package dev.polytopic.cli;

import dev.polytopic.model.MultiTopicModel;
import dev.polytopic.model.TopicModel;
import picocli.CommandLine.Command;
import picocli.CommandLine.ExitCode;
import picocli.CommandLine.Mixin;

@Command(
        name = "validate",
        header = "List every problem of a model, without a broker.",
        footer = {"%nExample:", "  polytopic validate --model topics.yaml"})
final class ValidateCommand implements Subcommand {
    @Mixin
    private ModelOptions options = new ModelOptions();

    @Override
    public int run(Main main) {
        MultiTopicModel model = options.load();
        model.validate();
        int count = model.topics().size();
        main.console()
                .print(Console.escaped(model.name()) + " is valid: " + count + (count == 1 ? " topic" : " topics"));
        for (TopicModel topic : model.topics()) {
            String key = topic.key().map(format -> ", key " + format.codec()).orElse("");
            main.console().print("  " + topic.name() + ": value " + topic.topicDataType() + key);
        }
        return ExitCode.OK;
    }
}
