package dev.pawl.internal.cli.options;

import dev.pawl.api.BadInputException;
import dev.pawl.api.CvSettings;
import dev.pawl.api.Settings;
import dev.pawl.internal.cluster.ClusterSession;
import dev.pawl.internal.cluster.LocalProcesses;
import dev.pawl.internal.method.printed.PrintedMethods;
import dev.pawl.internal.wording.Words;
import java.io.IOException;
import java.net.InetSocketAddress;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Objects;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;

/** The flags that run a fit or a cross-validation on a cluster. */
public final class ClusterOptions {
    /** The class that a node's process starts with. */
    private static final String MAIN = "dev.pawl.internal.cli.Main";

    private static final int MAX_PROCESSES = 64;

    @Option(
            names = "--local-cluster",
            paramLabel = "N",
            order = 500,
            description = "Share the rows among N worker processes of this machine. --workers then counts for each.")
    private @Nullable Integer processes;

    @Option(
            names = "--listen",
            paramLabel = "HOST:PORT",
            order = 501,
            description = "Coordinate workers that are started by hand, with 'pawl worker --join'.")
    private @Nullable String listen;

    @Option(
            names = "--min-nodes",
            paramLabel = "N",
            order = 502,
            description = "With --listen, the nodes to wait for. Later ones are put to use too. Default: 1.")
    private @Nullable Integer minNodes;

    @Option(
            names = "--checkpoint",
            paramLabel = "DIR",
            order = 503,
            description = "For a fit on a cluster, keep the last snapshot there, and resume from it.")
    private @Nullable Path checkpoint;

    @Mixin
    private NodeOptions node = new NodeOptions();

    public boolean isWanted() {
        return processes != null || listen != null;
    }

    /** Refuses flags that would be ignored. */
    public void check(Settings settings) {
        refuse(
                !isWanted() && (checkpoint != null || node.isGiven()),
                "--checkpoint, --join-timeout and the keys are for a cluster; add --local-cluster or --listen");
        refuse(
                processes != null && listen != null,
                "--local-cluster and --listen are two ways to make a cluster; give one");
        refuse(
                listen == null && (minNodes != null || node.hasKeys()),
                "--min-nodes and the keys are for a cluster started by hand; add --listen");
        refuse(
                processes != null && (processes < 1 || processes > MAX_PROCESSES),
                "--local-cluster must be from 1 to " + MAX_PROCESSES);
        refuse(minNodes != null && minNodes < 1, "--min-nodes must be 1 or more");
        refuse(
                isWanted() && PrintedMethods.isPrinted(settings),
                "a sequential method cannot run on a cluster; use auto, svrg-sd, saga-sd, gram or newton, without --paper");
    }

    /** Makes the cluster, and has its nodes take their rows. */
    public ClusterSession open(
            DataOptions data, Settings settings, @Nullable CvSettings cv, SystemOptions system, Terminal terminal)
            throws IOException {
        refuse(cv != null && checkpoint != null, "cross-validation keeps no checkpoint; leave out --checkpoint");
        InetSocketAddress address =
                listen == null ? Addresses.of("127.0.0.1", Addresses.freePort()) : Addresses.parse("--listen", listen);
        int nodes = processes != null ? processes : Objects.requireNonNullElse(minNodes, 1);
        LocalProcesses local = new LocalProcesses();
        if (processes != null) {
            // They start while this process does. Should it fail, they end with it.
            int each = Math.max(1, Runtime.getRuntime().availableProcessors() / nodes);
            List<String> arguments = new ArrayList<>(List.of(
                    "worker",
                    "--join",
                    "127.0.0.1:" + address.getPort(),
                    "--workers",
                    Integer.toString(each),
                    "--until-stdin-ends",
                    "--join-timeout",
                    Long.toString(node.patience().toSeconds())));
            arguments.addAll(system.arguments());
            local.start(nodes, MAIN, arguments);
        }
        ClusterSession session = new ClusterSession(
                new ClusterSession.Plan(node.membership(system), address, nodes, node.patience(), checkpoint),
                local,
                settings,
                terminal::say);
        try {
            if (processes == null) {
                terminal.say("listening on " + session.address() + " for " + Words.count(nodes, "node"));
            }
            session.load(data.files(terminal, true), data.options(), cv);
            terminal.notices(session.dataNotices());
            return session;
        } catch (IOException | RuntimeException e) {
            session.close();
            throw e;
        }
    }

    private static void refuse(boolean wrong, String message) {
        if (wrong) {
            throw new BadInputException(message);
        }
    }
}
