package dev.pawl.internal.cli;

import akka.Done;
import akka.actor.typed.ActorSystem;
import akka.actor.typed.javadsl.Behaviors;
import dev.pawl.api.BadInputException;
import dev.pawl.internal.cli.options.Addresses;
import dev.pawl.internal.cli.options.ExitCode;
import dev.pawl.internal.cli.options.SystemOptions;
import dev.pawl.internal.cli.options.Terminal;
import dev.pawl.internal.input.cells.Texts;
import dev.pawl.internal.kernel.WarmUp;
import dev.pawl.internal.service.Service;
import dev.pawl.internal.service.http.Guard;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.concurrent.Callable;
import java.util.concurrent.CompletableFuture;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;

/** {@code pawl serve}. */
@Command(
        description = "Serve models that keep learning from rows sent over HTTP. SIGTERM drains.",
        footer = {"", "Example:", "  pawl serve --port 8080 --data-dir pawl-data"})
final class ServeCommand implements Callable<Integer> {
    private final Terminal terminal;

    @Option(
            names = "--host",
            paramLabel = "H",
            description = "Default: 127.0.0.1. Any other than loopback needs a token.")
    private String host = "127.0.0.1";

    @Option(names = "--port", paramLabel = "P", description = "Default: 8080; 0 takes a free one.")
    private int port = 8080;

    @Option(
            names = "--data-dir",
            paramLabel = "DIR",
            description = "Where rows and models are kept. Default: pawl-data.")
    private Path folder = Path.of("pawl-data");

    @Option(
            names = "--token-file",
            paramLabel = "FILE",
            description = "A file with the bearer token that callers must send. Default: the variable PAWL_TOKEN.")
    private @Nullable Path tokenFile;

    @Option(
            names = "--predict-token-file",
            paramLabel = "FILE",
            description = "A file with a second token, which is good for predictions alone.")
    private @Nullable Path predictTokenFile;

    @Option(
            names = "--allow-host",
            paramLabel = "NAME",
            description = "A Host and Origin to accept, for a proxy before the service. Repeatable.")
    private List<String> allowedHosts = new ArrayList<>();

    @Mixin
    private SystemOptions system = new SystemOptions();

    ServeCommand(Terminal terminal) {
        this.terminal = terminal;
    }

    @Override
    public Integer call() throws IOException {
        java.net.InetSocketAddress address = Addresses.of(host, port);
        String inherited = Optional.ofNullable(System.getenv("PAWL_TOKEN"))
                .filter(text -> !text.isEmpty())
                .orElse(null);
        Guard.Tokens tokens = new Guard.Tokens(
                tokenFile == null ? inherited : read("--token-file", tokenFile),
                predictTokenFile == null ? null : read("--predict-token-file", predictTokenFile));
        WarmUp.start(true);
        ActorSystem<Void> actors = ActorSystem.create(Behaviors.empty(), "pawl", system.config("service.conf"));
        CompletableFuture<Done> stop = new CompletableFuture<>();
        terminal.onInterrupt(() -> stop.complete(Done.done()));
        try (Service service = Service.start(actors, address, folder, tokens, allowedHosts)) {
            terminal.say("listening on http://" + (host.contains(":") ? "[" + host + "]" : host) + ":" + service.port()
                    + "/, with its data in " + folder);
            stop.join();
            terminal.say("stopping");
        } catch (IOException | RuntimeException e) {
            actors.terminate();
            throw e;
        }
        // The actors end with the process. Ending them first would reset connections that the system is still emptying.
        return ExitCode.OK;
    }

    private static String read(String flag, Path file) {
        try {
            return Texts.clean(Files.readString(file));
        } catch (IOException e) {
            throw new BadInputException(flag + " " + file + " cannot be read; check the path", e);
        }
    }
}
