package dev.polytopic.cli.input;

import dev.polytopic.validation.ValidationException;
import java.io.IOException;
import java.util.List;
import java.util.concurrent.TimeoutException;
import java.util.function.Consumer;
import org.apache.hadoop.fs.Path;
import org.apache.spark.api.java.function.VoidFunction2;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Encoders;
import org.apache.spark.sql.streaming.StreamingQuery;
import org.apache.spark.sql.streaming.Trigger;
import org.apache.spark.sql.types.DataTypes;
import org.apache.spark.sql.types.StructType;

/**
 * Watches a folder. Spark's file source finds the new files and keeps the checkpoint; each micro-batch of them is then
 * read as a batch is, so a stream has the same rules and needs no schema in advance.
 */
public final class FolderWatch {
    private static final StructType BINARY_FILE = new StructType()
            .add("path", DataTypes.StringType)
            .add("modificationTime", DataTypes.TimestampType)
            .add("length", DataTypes.LongType)
            .add("content", DataTypes.BinaryType);

    private final InputReader reader;
    private final Path folder;
    private final String watched;

    /**
     * For a folder, or a glob within one.
     *
     * @throws ValidationException if there is no such folder, or an option does not apply to the format
     */
    public FolderWatch(InputReader reader, String input) {
        this.reader = reader;
        reader.options().format().ifPresent(format -> reader.options().checkApplyTo(List.of(format)));
        try {
            Path path = new Path(input);
            var system = path.getFileSystem(reader.spark().sparkContext().hadoopConfiguration());
            path = system.makeQualified(path);
            watched = path.toString();
            while (path.toUri().getPath().matches(".*[{\\[*?].*")) {
                path = path.getParent();
            }
            if (!system.exists(path) || !system.getFileStatus(path).isDirectory()) {
                throw new ValidationException("--stream watches a folder, and " + input + " is none");
            }
            folder = path;
        } catch (IOException e) {
            throw new InputException(input, e);
        }
    }

    /** An input without rows. Writing it checks the model and sets up the topics. */
    public Input nothing() {
        return reader.readPart(List.of(), folder);
    }

    /**
     * Starts the query. Files count as done once the sink has returned for them.
     *
     * @throws ValidationException if the checkpoint would be watched too
     */
    public StreamingQuery start(String checkpoint, Consumer<Input> sink) throws TimeoutException {
        VoidFunction2<Dataset<String>, Long> eachBatch = (names, id) -> {
            List<Path> paths = names.collectAsList().stream().sorted().map(Path::new).toList();
            if (!paths.isEmpty()) {
                sink.accept(reader.readPart(paths, folder));
            }
        };
        return reader.spark()
                .readStream()
                .format("binaryFile")
                .schema(BINARY_FILE)
                .option("recursiveFileLookup", true)
                .options(reader.options().forStream())
                .load(watched)
                .select("path")
                .as(Encoders.STRING())
                .writeStream()
                .option("checkpointLocation", checkpoint)
                .foreachBatch(eachBatch)
                .trigger(Trigger.ProcessingTime("500 milliseconds"))
                .start();
    }
}
