package dev.polytopic.internal.change;

import dev.polytopic.value.BadMessageException;
import dev.polytopic.value.BadMessageException.Kind;
import java.util.List;
import java.util.function.UnaryOperator;
import org.jspecify.annotations.Nullable;

/** What the events of Debezium's relational connectors mean, whole or flattened. */
public final class Debezium {
    /** The fields of {@code source} that give a change's position in the database's log. */
    public static final List<String> SOURCE = List.of(
            "connector",
            "lsn",
            "scn",
            "server_id",
            "file",
            "pos",
            "row",
            "commit_lsn",
            "change_lsn",
            "event_serial_no");

    /** For each kind of log, the field that only its events have. */
    public static final List<String> LOGS = List.of("lsn", "scn", "file", "commit_lsn");

    static final String OPERATIONS = "one of Debezium's c, r, u, d and t";

    private Debezium() {}

    /**
     * The operation of a code.
     *
     * @param isMasked whether an error must not quote it
     */
    public static Operation operationOf(@Nullable String code, String field, boolean isMasked) {
        return switch (code == null ? "" : code) {
            case "c", "r" -> Operation.INSERT;
            case "u" -> Operation.UPDATE;
            case "d" -> Operation.DELETE;
            case "t" -> Operation.TRUNCATE;
            default -> {
                String found = code == null ? "no value" : isMasked ? "another" : BadMessageException.quote(code);
                throw new BadMessageException(Kind.VALUE, OPERATIONS, found).inField(field);
            }
        };
    }

    /**
     * A change's position; null for an unknown kind of log.
     *
     * @param log one of {@link #LOGS}
     * @param source gives each of {@link #SOURCE} as text, which is empty if there is none
     */
    public static @Nullable LogPosition positionOf(String log, UnaryOperator<String> source) {
        return switch (log) {
            case "lsn" -> LogPosition.in("postgresql", 10, source.apply("lsn"));
            case "scn" -> LogPosition.in("oracle", 10, source.apply("scn"));
            case "file" ->
                LogPosition.inBinlog(
                        source.apply("server_id"), source.apply("file"), source.apply("pos"), source.apply("row"));
            case "commit_lsn" -> {
                // SQL Server and Db2 write each as hexadecimal numbers with colons between them.
                String numbers = String.join(
                        ":", source.apply("commit_lsn"), source.apply("change_lsn"), source.apply("event_serial_no"));
                yield LogPosition.in("commit", 16, numbers.split(":", -1));
            }
            default -> null;
        };
    }
}
