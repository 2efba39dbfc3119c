package dev.polytopic.cli;

import dev.polytopic.validation.ValidationException;
import java.nio.file.Path;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.ExitCode;
import picocli.CommandLine.Option;

@Command(
        name = "broker",
        header = "Run the embedded Kafka broker on loopback until stopped.",
        description = "Prints its address once it serves clients. Ctrl-C stops it; its topics are kept.",
        footer = {"%nExample:", "  polytopic broker --port 9092"})
final class BrokerCommand implements Subcommand {
    @Option(names = "--port", paramLabel = "N", description = "The port; 0 takes a free one. Default: 9092.")
    private int port = 9092;

    @Option(
            names = "--data-folder",
            paramLabel = "DIR",
            description = "Where topics are kept. Default: .polytopic/kafka.")
    private Path dataFolder = LocalBroker.DEFAULT_FOLDER;

    @Option(
            names = "--registry-port",
            paramLabel = "N",
            description = "Also run a schema registry, which is a test double, on this port.")
    private @Nullable Integer registryPort;

    @Override
    public int run(Main main) throws InterruptedException {
        if (port < 0 || port > 65_535) {
            throw new ValidationException("--port: expected a number from 0 to 65535, found " + port);
        }
        main.console().notice("Starting the embedded broker, with its data in " + dataFolder + " ...");
        try (LocalBroker broker = LocalBroker.start(dataFolder, port);
                LocalRegistry registry = registryPort == null ? null : new LocalRegistry(dataFolder, registryPort)) {
            // Waiting for the broker means that its port and folder are free when this command has ended.
            Runtime.getRuntime().addShutdownHook(new Thread(broker::close));
            main.console().print(broker.bootstrapServers());
            if (registry != null) {
                main.console().print(registry.url());
            }
            main.console()
                    .notice("The broker is ready. Stop it with Ctrl-C, or with `kill "
                            + ProcessHandle.current().pid() + "`.");
            broker.awaitClose();
        }
        return ExitCode.OK;
    }
}
