package dev.polytopic.cli;

import dev.polytopic.format.Format;
import dev.polytopic.internal.binding.BoundFormat;
import dev.polytopic.type.Type;
import dev.polytopic.value.BadMessageException;
import java.io.IOException;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.Collectors;
import picocli.CommandLine.Command;
import picocli.CommandLine.ExitCode;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Parameters;

@Command(
        name = "infer",
        header = "Propose a schema for sample messages.",
        description = "Prints DDL that --schema and a model file take. It holds only what the samples show.",
        footer = {"%nExample:", "  polytopic infer --codec json samples/*.json > order.ddl"})
final class InferCommand implements Subcommand {
    @Mixin
    private CodecOptions options = new CodecOptions();

    @Parameters(paramLabel = "FILE", arity = "1..*", description = "One message each; - is standard input.")
    private List<Path> files = List.of();

    @Override
    public int run(Main main) throws IOException {
        Format format = options.format();
        MessageFiles messages = new MessageFiles(files, format, main.console());
        List<byte[]> samples = new ArrayList<>();
        for (Path file : files) {
            try {
                samples.add(messages.read(file));
            } catch (BadMessageException bad) {
                throw new CommandFailure(file + ": " + bad.getMessage(), bad);
            }
        }
        try {
            main.console().print(toDdl(BoundFormat.infer(format, samples)));
        } catch (BadMessageException bad) {
            blameOneFile(format, samples);
            throw bad;
        }
        return ExitCode.OK;
    }

    /** A codec's error cannot name the file, so each sample is tried alone. Returns if only the combination fails. */
    private void blameOneFile(Format format, List<byte[]> samples) {
        for (int i = 0; i < samples.size(); i++) {
            try {
                BoundFormat.infer(format, List.of(samples.get(i)));
            } catch (BadMessageException bad) {
                throw new CommandFailure(files.get(i) + ": " + bad.getMessage(), bad);
            }
        }
    }

    private static String toDdl(Type type) {
        if (type instanceof Type.Struct struct && !struct.fields().isEmpty()) {
            return struct.fields().stream()
                    .map(field -> field.quotedName() + " " + field.type() + (field.nullable() ? "" : " NOT NULL"))
                    .collect(Collectors.joining(", "));
        }
        return type.toString();
    }
}
