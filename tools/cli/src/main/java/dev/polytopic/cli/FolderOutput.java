package dev.polytopic.cli;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.polytopic.cli.ReadCommand.FileFormat;
import dev.polytopic.spark.TopicRecords;
import dev.polytopic.spark.internal.hadoop.FileLocks;
import dev.polytopic.validation.ValidationException;
import java.io.IOException;
import java.util.List;
import java.util.Locale;
import java.util.UUID;
import java.util.stream.Stream;
import org.apache.hadoop.fs.FileStatus;
import org.apache.hadoop.fs.FileSystem;
import org.apache.hadoop.fs.Path;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Row;
import org.apache.spark.sql.functions;

/**
 * Writes a folder of files for each topic and one for the bad messages, with each message in them once.
 *
 * <p>A batch is written aside, under a name of its own. Before its files are moved into place, that name and the batch's
 * position are noted in a journal. If the reader then dies before its new place is stored, it comes back to the same
 * position, and the journal tells which files to take out first.
 */
final class FolderOutput implements ReadOutput {
    private static final String ERRORS = "_errors";
    private static final String WORK = "_polytopic";

    private final Path folder;
    private final FileSystem files;
    private final FileFormat format;
    private final List<String> tables;
    private final BadRows badRows;

    FolderOutput(String path, FileFormat format, List<String> topics, BadRows badRows) throws IOException {
        if (topics.contains(ERRORS) || topics.contains(WORK)) {
            throw new ValidationException("--to keeps the folders " + ERRORS + " and " + WORK
                    + " for itself; leave that topic out with --topic");
        }
        this.folder = new Path(path);
        this.files = FileLocks.fileSystemOf(folder);
        this.format = format;
        this.tables = Stream.concat(topics.stream(), Stream.of(ERRORS)).toList();
        this.badRows = badRows;
    }

    @Override
    public Delivery take(TopicRecords records, Position position) throws IOException {
        Path reader = new Path(new Path(folder, WORK), digest(position.reader()));
        if (position.equals(Position.PLAIN)
                && list(new Path(reader, "journal"), "").isEmpty()) {
            refuseFilledTables();
        }
        Batch batch = new Batch(
                reader, digest(position.start()) + "_", UUID.randomUUID().toString());
        records.foreachTopic((topic, table) -> write(badRows.without(table), batch.staged(topic)));
        badRows.of(records).ifPresent(errors -> write(errors, batch.staged(ERRORS)));
        return commit -> FileLocks.whileHolding(files, new Path(reader, "lock"), () -> publish(batch, commit));
    }

    private void refuseFilledTables() throws IOException {
        for (String table : tables) {
            if (!list(new Path(folder, table), "part-").isEmpty()) {
                throw new ValidationException(
                        new Path(folder, table)
                                + " already holds files, so messages would be written twice; name another folder, or use --incremental from the start");
            }
        }
    }

    private void write(Dataset<Row> table, Path target) {
        if (format == FileFormat.JSON) {
            JsonLinesOutput.toJson(table)
                    .toDF("line")
                    .select(functions.col("line").cast("string"))
                    .write()
                    .text(target.toString());
        } else {
            table.write().format(format.name().toLowerCase(Locale.ROOT)).save(target.toString());
        }
    }

    private void publish(Batch batch, Commit commit) throws IOException {
        try {
            commit.check();
        } catch (CommandFailure overtaken) {
            files.delete(batch.staging(), true);
            throw overtaken;
        }
        for (Path entry : list(batch.journal(), "")) {
            if (entry.getName().startsWith(batch.start())) {
                takeOut(entry.getName().substring(batch.start().length()));
            }
            files.delete(entry, false);
        }
        Path entry = new Path(batch.journal(), batch.start() + batch.name());
        files.create(entry).close();
        for (String table : tables) {
            moveIn(batch, table);
        }
        // What a killed attempt at this position left half written goes too.
        for (Path staging : list(batch.reader(), batch.start())) {
            files.delete(staging, true);
        }
        if (commit.run()) {
            files.delete(entry, false);
        }
    }

    private void moveIn(Batch batch, String table) throws IOException {
        List<Path> parts = list(batch.staged(table), "part-");
        Path target = new Path(folder, table);
        files.mkdirs(target);
        for (int number = 0; number < parts.size(); number++) {
            String name = "part-%s-%05d.%s"
                    .formatted(batch.name(), number, format.name().toLowerCase(Locale.ROOT));
            FileLocks.rename(files, parts.get(number), new Path(target, name));
        }
    }

    private void takeOut(String batchName) throws IOException {
        for (String table : tables) {
            for (Path part : list(new Path(folder, table), "part-" + batchName)) {
                files.delete(part, false);
            }
        }
    }

    private List<Path> list(Path parent, String prefix) throws IOException {
        return files.exists(parent)
                ? Stream.of(files.listStatus(parent, path -> path.getName().startsWith(prefix)))
                        .map(FileStatus::getPath)
                        .sorted()
                        .toList()
                : List.of();
    }

    private static String digest(String text) {
        return UUID.nameUUIDFromBytes(text.getBytes(UTF_8)).toString();
    }

    private record Batch(Path reader, String start, String name) {
        Path journal() {
            return new Path(reader, "journal");
        }

        Path staging() {
            return new Path(reader, start + name);
        }

        Path staged(String table) {
            return new Path(staging(), table);
        }
    }
}
