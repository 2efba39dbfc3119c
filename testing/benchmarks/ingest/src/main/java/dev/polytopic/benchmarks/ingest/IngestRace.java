package dev.polytopic.benchmarks.ingest;

import dev.polytopic.benchmarks.ingest.Heat.Contestant;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Locale;
import java.util.concurrent.Callable;
import org.apache.commons.io.file.PathUtils;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine;
import picocli.CommandLine.Command;
import picocli.CommandLine.Option;

/** The command that runs the race, and prints its table in Markdown. */
@Command(name = "run ingest", mixinStandardHelpOptions = true, description = "Races from Kafka to Iceberg tables.")
public final class IngestRace implements Callable<Integer> {
    @Option(names = "--format", split = ",", description = "Any of ${COMPLETION-CANDIDATES}. Default: both.")
    private List<Workload.Format> formats = List.of(Workload.Format.values());

    @Option(names = "--topics", split = ",", description = "Default: 100.")
    private List<Integer> topicCounts = List.of(100);

    @Option(names = "--messages", split = ",", description = "Default: 3000000.")
    private List<Integer> messageCounts = List.of(3_000_000);

    @Option(names = "--contestants", split = ",", description = "Any of ${COMPLETION-CANDIDATES}. Default: all.")
    private List<Contestant> contestants = List.of(Contestant.values());

    @Option(
            names = "--upserts-into",
            paramLabel = "ROWS",
            description = "Race upserts into a table of so many rows. Needs --topics 1; for POLYTOPIC and SPARK.")
    private int storedRows;

    @Option(names = "--keep", paramLabel = "DIR", description = "Keeps the topics in this folder, for the next run.")
    private @Nullable Path kept;

    private IngestRace() {}

    /** Runs the command. */
    public static void main(String[] arguments) {
        System.exit(new CommandLine(new IngestRace())
                .setCaseInsensitiveEnumValuesAllowed(true)
                .execute(arguments));
    }

    @Override
    public Integer call() throws IOException, InterruptedException {
        Heat.buildCommand();
        Path scratch = Files.createTempDirectory("polytopic-race");
        System.out.println(
                "| Format | Topics | Messages | Contestant | Processor s | Times the first | Wall s | Peak MB | Commits |");
        System.out.println("|---".repeat(9) + "|");
        try (Servers servers = new Servers(kept == null ? scratch.resolve("kafka") : kept)) {
            for (Workload.Format format : formats) {
                for (int topics : topicCounts) {
                    for (int messages : messageCounts) {
                        race(servers, new Workload(format, topics, messages, storedRows), scratch);
                    }
                }
            }
        }
        // After a failure, the folder stays for its logs.
        PathUtils.deleteDirectory(scratch);
        return 0;
    }

    private void race(Servers servers, Workload workload, Path scratch) throws IOException, InterruptedException {
        servers.load(workload);
        double first = 0;
        for (Contestant contestant : contestants) {
            Path folder = Files.createTempDirectory(scratch, contestant.name());
            Heat.Result result = new Heat(servers, workload, folder).run(contestant);
            Cost cost = result.cost();
            first = first == 0 ? cost.processorSeconds() : first;
            System.out.printf(
                    Locale.ROOT,
                    "| %s | %,d | %,d | %s | %.1f | %.2f | %.1f | %,d | %d |%n",
                    workload.format(),
                    workload.topics(),
                    workload.messages(),
                    contestant,
                    cost.processorSeconds(),
                    cost.processorSeconds() / first,
                    cost.wallSeconds(),
                    cost.peakMegabytes(),
                    result.commits());
            PathUtils.deleteDirectory(folder);
        }
    }
}
