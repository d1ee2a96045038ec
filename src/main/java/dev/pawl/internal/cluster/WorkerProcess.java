package dev.pawl.internal.cluster;

import akka.Done;
import akka.actor.typed.ActorSystem;
import dev.pawl.api.BadInputException;
import java.io.IOException;
import java.net.DatagramSocket;
import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.time.Duration;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.TimeUnit;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/**
 * {@code pawl worker}. A node that was downed can never be a member again, so after a pause, a partition or the loss of
 * its coordinator the process starts a new actor system, and joins as a new node.
 *
 * @param address where to listen; null for a free port on the address by which this machine reaches the coordinator
 * @param patience how long each attempt to join may take
 */
public record WorkerProcess(
        Membership membership,
        InetSocketAddress coordinator,
        @Nullable InetSocketAddress address,
        int workers,
        boolean readsFiles,
        Duration patience) {
    /** Works until the coordinator says goodbye. */
    public void run(Consumer<String> news) throws IOException {
        membership.check(coordinator.getAddress());
        String name = coordinator.getHostString() + ":" + coordinator.getPort();
        while (true) {
            Node.Orders orders = new Node.Orders(
                    Membership.address(coordinator),
                    workers,
                    readsFiles,
                    new CompletableFuture<>(),
                    new CompletableFuture<>());
            ActorSystem<Node.Command> system = membership.start(
                    Node.create(orders), address != null ? address : new InetSocketAddress(route(), 0));
            Node.Ending ending = null;
            try {
                CompletableFuture.anyOf(orders.joined(), orders.ended())
                        .completeOnTimeout(Done.done(), patience.toMillis(), TimeUnit.MILLISECONDS)
                        .join();
                if (orders.joined().isDone()) {
                    news.accept("joined the coordinator at " + name);
                } else if (!orders.ended().isDone()) {
                    throw new IOException("no coordinator took this worker on at " + name + " within "
                            + patience.toSeconds() + " s; check the address and the keys, or raise --join-timeout");
                }
                ending = orders.ended().join();
            } finally {
                stop(system, ending == Node.Ending.CUT_OFF);
            }
            if (ending == Node.Ending.OTHER_RELEASE) {
                throw new BadInputException(
                        "the coordinator at " + name + " runs another release of Pawl; run the same on every node");
            }
            if (ending == Node.Ending.FINISHED) {
                return;
            }
            news.accept("cut off from the coordinator; joining again");
        }
    }

    /** Where the process goes on, the old system must let go of its port and its rows first. */
    private static void stop(ActorSystem<?> system, boolean thoroughly) {
        system.terminate();
        system.getWhenTerminated()
                .toCompletableFuture()
                .copy()
                .completeOnTimeout(Done.done(), thoroughly ? 15_000 : 300, TimeUnit.MILLISECONDS)
                .join();
    }

    /** Connecting a datagram socket sends nothing, and shows which address the system would send from. */
    private InetAddress route() throws IOException {
        if (coordinator.getAddress().isLoopbackAddress()) {
            return coordinator.getAddress();
        }
        try (DatagramSocket socket = new DatagramSocket()) {
            socket.connect(coordinator);
            return socket.getLocalAddress();
        }
    }
}
