package dev.polytopic.spark.internal.sink;

import static java.util.Objects.requireNonNull;

import dev.polytopic.spark.internal.decode.LazilyDeserialized;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.UUID;
import java.util.function.Function;
import org.apache.hadoop.conf.Configuration;
import org.apache.spark.sql.SparkSession;
import org.apache.spark.sql.catalyst.InternalRow;
import org.apache.spark.sql.connector.write.DataWriter;
import org.apache.spark.sql.connector.write.WriterCommitMessage;
import org.apache.spark.sql.execution.datasources.OutputWriter;
import org.apache.spark.sql.types.StructType;
import org.apache.spark.util.SerializableConfiguration;
import org.jspecify.annotations.Nullable;

/** Keeps tables as folders of files. Tasks write to a staging folder, and the {@link Journal} moves the files in. */
public final class FolderSink implements TableSink {
    private final SparkSession spark;
    private final String format;
    private final Journal journal;
    private @Nullable FileWriters writers;

    /** For files of {@code parquet}, {@code orc} or {@code json}. */
    public FolderSink(SparkSession spark, String format, Journal journal) {
        this.spark = spark;
        this.format = format;
        this.journal = journal;
    }

    @Override
    public Writers prepare(Map<String, StructType> tables) {
        Configuration hadoop = spark.sessionState().newHadoopConf();
        journal.tune(hadoop);
        Map<StructType, LazilyDeserialized<FileMaker>> bySchema = new HashMap<>();
        HashMap<String, LazilyDeserialized<FileMaker>> makers = new HashMap<>();
        tables.forEach((table, schema) -> makers.put(
                table,
                bySchema.computeIfAbsent(
                        schema, absent -> new LazilyDeserialized<>(FileMaker.of(spark, format, schema, hadoop)))));
        writers = new FileWriters(
                journal.stage(), hadoop, makers, spark.sessionState().conf().maxRecordsPerFile());
        return writers;
    }

    @Override
    public void commit(Map<String, List<WriterCommitMessage>> written) {
        Map<String, List<String>> files = new HashMap<>();
        written.forEach((table, results) -> {
            // Write an empty file, so that readers can still find the table's schema.
            List<WriterCommitMessage> some = results.isEmpty()
                    ? List.of(requireNonNull(writers).open(table).commit())
                    : results;
            files.put(
                    table,
                    some.stream()
                            .flatMap(result -> ((Finished) result).paths().stream())
                            .toList());
        });
        journal.commit(files);
    }

    @Override
    public void abort() {
        journal.abort();
    }

    private record Finished(List<String> paths) implements WriterCommitMessage {}

    private static final class FileWriters implements Writers {
        private static final long serialVersionUID = 1;

        private final String folder;
        private final SerializableConfiguration hadoop;
        private final HashMap<String, LazilyDeserialized<FileMaker>> makers;
        private final long maxRows;
        private transient @Nullable FileMaker lastMaker;
        private transient @Nullable Function<String, OutputWriter> lastOpener;

        FileWriters(
                String folder, Configuration hadoop, Map<String, LazilyDeserialized<FileMaker>> makers, long maxRows) {
            this.folder = folder;
            this.hadoop = new SerializableConfiguration(hadoop);
            this.makers = new HashMap<>(makers);
            this.maxRows = maxRows > 0 ? maxRows : Long.MAX_VALUE;
        }

        @Override
        @SuppressWarnings("ReferenceEquality") // Tables of one schema share their maker, and an opener is slow to make.
        public FileSeries open(String table) {
            FileMaker maker = requireNonNull(makers.get(table)).get();
            if (maker != lastMaker) {
                lastMaker = maker;
                lastOpener = maker.newOpener(hadoop.value());
            }
            return new FileSeries(folder, requireNonNull(lastOpener), maxRows);
        }
    }

    /** One task's files for one table. It starts a new file whenever one reaches Spark's {@code maxRecordsPerFile}. */
    private static final class FileSeries implements DataWriter<InternalRow> {
        private final String folder;
        private final Function<String, OutputWriter> opener;
        private final long maxRows;
        private final List<String> paths = new ArrayList<>();
        private @Nullable OutputWriter file;
        private long rows;

        FileSeries(String folder, Function<String, OutputWriter> opener, long maxRows) {
            this.folder = folder;
            this.opener = opener;
            this.maxRows = maxRows;
            openNext();
        }

        @Override
        public void write(InternalRow row) {
            if (rows == maxRows) {
                close();
                openNext();
            }
            requireNonNull(file).write(row);
            rows++;
        }

        @Override
        public WriterCommitMessage commit() {
            close();
            return new Finished(paths);
        }

        /** The journal deletes the files that no task has reported. */
        @Override
        public void abort() {}

        @Override
        public void close() {
            OutputWriter open = file;
            file = null;
            if (open != null) {
                open.close();
            }
        }

        private void openNext() {
            String path = folder + "/" + UUID.randomUUID();
            paths.add(path);
            file = opener.apply(path);
            rows = 0;
        }
    }
}
