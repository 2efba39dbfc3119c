package dev.polytopic.cli;

import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.stream.Stream;

/** A folder with a model and input files, from which a test runs {@code write}. {@code $A} and {@code $B} are its topics. */
record Desk(Path folder, String a, String b) {
    static Desk in(Path folder) {
        return new Desk(folder, Broker.newName("a"), Broker.newName("b"));
    }

    Path file(String name, String content) {
        try {
            Path file = folder.resolve(name);
            Files.createDirectories(file.getParent());
            return Files.writeString(file, content.replace("$A", a).replace("$B", b));
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
    }

    void model(String yaml) {
        file("model.yaml", yaml);
    }

    /** A model of the one topic {@code $A}, in JSON. */
    void schema(String ddl) {
        model("topics: [{name: $A, value: {codec: json, schema: '" + ddl + "'}}]");
    }

    Run write(Object... more) {
        Stream<Object> call =
                Stream.of("write", "--model", folder.resolve("model.yaml"), "--bootstrap-servers", Broker.ADDRESS);
        return Run.of(Stream.concat(call, Stream.of(more)).toArray());
    }
}
