package dev.polytopic.cli.discover;

import dev.polytopic.codec.internal.BinaryFormat;
import dev.polytopic.codec.internal.NameMatching;
import dev.polytopic.token.internal.TokenOptions;
import dev.polytopic.type.Type;
import java.util.Locale;
import java.util.Map;
import java.util.stream.Stream;

/** A way of producers that an option reads, and that samples can show beyond doubt. */
enum Spelling {
    /** A struct's field is also spelled with a dot, beside the struct. */
    DOTTED_NAMES,
    /** Two fields of a struct are spellings of one name. */
    LOOSE_NAMES,
    /** Text starts with PostgreSQL's mark of bytes. Digits alone may as well be an id. */
    HEX;

    Map<String, String> option() {
        return switch (this) {
            case DOTTED_NAMES -> Map.of(TokenOptions.EXPAND_DOTTED_NAMES.name(), "true");
            case LOOSE_NAMES -> Map.of(NameMatching.OPTION.name(), "loose");
            case HEX -> Map.of(BinaryFormat.OPTION.name(), "hex");
        };
    }

    boolean showsIn(Trial trial) {
        return switch (this) {
            case DOTTED_NAMES -> structsIn(trial.type()).anyMatch(Spelling::hasDottedTwin);
            case LOOSE_NAMES -> structsIn(trial.type()).anyMatch(Spelling::hasAlikeNames);
            case HEX ->
                trial.read().stream()
                        .anyMatch(sample -> sample.message().toString().contains("\\x"));
        };
    }

    private static boolean hasDottedTwin(Type.Struct struct) {
        return struct.fields().stream()
                .filter(field -> field.type() instanceof Type.Struct)
                .anyMatch(outer -> struct.names().stream().anyMatch(name -> name.startsWith(outer.name() + ".")));
    }

    private static boolean hasAlikeNames(Type.Struct struct) {
        return struct.names().stream()
                        .map(name -> NameMatching.LOOSE.keyOf(name).toLowerCase(Locale.ROOT))
                        .distinct()
                        .count()
                < struct.fields().size();
    }

    private static Stream<Type.Struct> structsIn(Type type) {
        if (type instanceof Type.Struct struct) {
            return Stream.concat(Stream.of(struct), struct.fields().stream().flatMap(field -> structsIn(field.type())));
        }
        return type instanceof Type.ArrayOf array ? structsIn(array.element()) : Stream.empty();
    }
}
