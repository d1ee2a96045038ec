package dev.pawl.internal.cli;

import dev.pawl.api.Settings;
import dev.pawl.internal.cli.options.Addresses;
import dev.pawl.internal.cli.options.ExitCode;
import dev.pawl.internal.cli.options.NodeOptions;
import dev.pawl.internal.cli.options.SystemOptions;
import dev.pawl.internal.cli.options.Terminal;
import dev.pawl.internal.cluster.WorkerProcess;
import java.io.IOException;
import java.io.OutputStream;
import java.util.concurrent.Callable;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;

/** {@code pawl worker}. */
@Command(
        description = "Work for the coordinator of a cluster until its fit ends.",
        footer = {
            "",
            "Example:",
            "  pawl fit big.libsvm --l2 1e-5 --listen 127.0.0.1:2552 --min-nodes 2",
            "  pawl worker --join 127.0.0.1:2552    # twice"
        })
final class WorkerCommand implements Callable<Integer> {
    private final Terminal terminal;

    @Option(
            names = "--join",
            paramLabel = "HOST:PORT",
            required = true,
            description = "What the coordinator gave as --listen.")
    private String join = "";

    @Option(
            names = "--listen",
            paramLabel = "HOST:PORT",
            description = "This node's own address. Default: a free port, on the address that reaches the coordinator.")
    private @Nullable String listen;

    @Option(
            names = "--workers",
            paramLabel = "N",
            description = "Default: one for each core, unless the coordinator gives a number.")
    private int workers = Runtime.getRuntime().availableProcessors();

    @Option(names = "--stream", description = "Never open the coordinator's file; have the rows streamed instead.")
    private boolean stream;

    @Option(names = "--until-stdin-ends", hidden = true)
    private boolean untilInputEnds;

    @Mixin
    private NodeOptions node = new NodeOptions();

    @Mixin
    private SystemOptions system = new SystemOptions();

    WorkerCommand(Terminal terminal) {
        this.terminal = terminal;
    }

    @Override
    public Integer call() throws IOException {
        int checked = Settings.builder().workers(workers).build().workers().orElseThrow();
        if (untilInputEnds) {
            Thread watcher = new Thread(this::exitWhenInputEnds, "pawl-parent");
            watcher.setDaemon(true);
            watcher.start();
        }

        new WorkerProcess(
                        node.membership(system),
                        Addresses.parse("--join", join),
                        listen == null ? null : Addresses.parse("--listen", listen),
                        checked,
                        !stream,
                        node.patience())
                .run(terminal::say);
        return ExitCode.OK;
    }

    private void exitWhenInputEnds() {
        try {
            terminal.in().transferTo(OutputStream.nullOutputStream());
        } catch (IOException e) {
            terminal.error("the coordinator's pipe broke: " + e.getMessage());
        }
        System.exit(ExitCode.OK);
    }
}
