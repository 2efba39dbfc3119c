package dev.polytopic.cli;

import dev.polytopic.codec.Codec;
import dev.polytopic.codec.Option;
import dev.polytopic.internal.binding.BoundFormat;
import dev.polytopic.internal.binding.Codecs;
import dev.polytopic.value.BadMessageException;
import java.util.List;
import java.util.stream.Collectors;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.ExitCode;
import picocli.CommandLine.Parameters;

@Command(
        name = "codecs",
        header = "List the codecs found, their jars and their options.",
        footer = {"%nExample:", "  polytopic codecs csv"})
final class CodecsCommand implements Subcommand {
    @Parameters(paramLabel = "NAME", arity = "0..1", description = "A codec whose options to explain.")
    private @Nullable String name;

    @Override
    public int run(Main main) {
        Console console = main.console();
        Codecs codecs = Codecs.discover();
        if (name == null) {
            codecs.all().forEach(codec -> summarize(codec, console));
            console.print("\nOptions of every codec: " + namesOf(BoundFormat.COMMON_OPTIONS));
        } else {
            Codec codec = codecs.named(name);
            console.print(codec.name() + ", from " + Codecs.originOf(codec));
            explain("Options", codec.options(), console);
            explain("Options of every codec", BoundFormat.COMMON_OPTIONS, console);
        }
        return ExitCode.OK;
    }

    private static void summarize(Codec codec, Console console) {
        console.print(codec.name());
        console.print("  from:    " + Codecs.originOf(codec));
        if (!codec.options().isEmpty()) {
            console.print("  options: " + namesOf(codec.options()));
        }
    }

    private static void explain(String heading, List<Option<?>> options, Console console) {
        if (!options.isEmpty()) {
            console.print("\n" + heading + ":");
        }
        for (Option<?> option : options) {
            String byDefault = option.defaultText()
                    .map(text -> "; default " + BadMessageException.quote(text))
                    .orElse("");
            console.print("  " + option.name() + " (" + option.values() + byDefault + ")");
            console.print("      " + option.description());
        }
    }

    private static String namesOf(List<Option<?>> options) {
        return options.stream().map(Option::name).collect(Collectors.joining(", "));
    }
}
