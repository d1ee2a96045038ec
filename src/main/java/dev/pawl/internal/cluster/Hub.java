package dev.pawl.internal.cluster;

import akka.actor.Address;
import akka.actor.typed.ActorRef;
import akka.actor.typed.Behavior;
import akka.actor.typed.javadsl.AbstractBehavior;
import akka.actor.typed.javadsl.ActorContext;
import akka.actor.typed.javadsl.Behaviors;
import akka.actor.typed.javadsl.Receive;
import akka.cluster.ClusterEvent;
import akka.cluster.typed.Cluster;
import akka.cluster.typed.Down;
import akka.cluster.typed.Join;
import akka.cluster.typed.Subscribe;
import dev.pawl.api.BadInputException;
import java.nio.charset.StandardCharsets;
import java.util.Arrays;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Set;

/** The coordinator's door to the cluster: it holds a {@link Link} to each node, and downs those that fall silent. */
final class Hub extends AbstractBehavior<Hub.Command> {
    interface Command {}

    record Send(RemoteNode to, byte[] message) implements Command {}

    private record Changed(ClusterEvent.ClusterDomainEvent event) implements Command {}

    private record Tick() implements Command {}

    private record Peer(Link link, RemoteNode node) {}

    private final Cluster cluster;
    private final Roster roster;
    private final Map<ActorRef<Frame>, Peer> peers = new HashMap<>();

    /** Nodes that were lost. A later member at the same address has an equal reference, and lifts the ban. */
    private final Set<ActorRef<Frame>> gone = new HashSet<>();

    private Hub(ActorContext<Command> context, Roster roster) {
        super(context);
        this.roster = roster;
        this.cluster = Cluster.get(context.getSystem());
        cluster.subscriptions()
                .tell(Subscribe.create(
                        context.messageAdapter(ClusterEvent.ClusterDomainEvent.class, Changed::new),
                        ClusterEvent.ClusterDomainEvent.class));
        cluster.manager().tell(Join.create(cluster.selfMember().address()));
    }

    /** The guardian of the coordinator's actor system, so that nodes find it at {@code /user}. */
    static Behavior<Command> create(Roster roster) {
        return Behaviors.withTimers(timers -> {
            timers.startTimerWithFixedDelay(new Tick(), Link.TICK);
            return Behaviors.setup(context -> new Hub(context, roster));
        });
    }

    @Override
    public Receive<Command> createReceive() {
        return newReceiveBuilder()
                .onMessage(Frame.class, this::onFrame)
                .onMessage(Send.class, this::onSend)
                .onMessage(Changed.class, changed -> onEvent(changed.event()))
                .onMessage(Tick.class, tick -> onTick())
                .build();
    }

    private Behavior<Command> onFrame(Frame frame) {
        Peer peer = peers.get(frame.sender());
        if (frame.serial() == 0 && frame.bytes().length > 0) {
            greet(frame);
        } else if (peer != null) {
            try {
                peer.link().receive(frame).ifPresent(peer.node()::answered);
            } catch (BadInputException damaged) {
                expel(frame.sender());
            }
        }
        return this;
    }

    /** A node greets with its fingerprint until it hears ours. It is taken on where the two agree. */
    private void greet(Frame hello) {
        ActorRef<Frame> node = hello.sender();
        byte[] fingerprint = Wire.fingerprint().getBytes(StandardCharsets.UTF_8);
        if (gone.contains(node)) {
            return;
        }
        node.tell(new Frame(getContext().getSelf().narrow(), 0, 0, false, fingerprint));
        if (Arrays.equals(fingerprint, hello.bytes()) && !peers.containsKey(node)) {
            Peer peer = new Peer(
                    new Link(getContext().getSelf().narrow(), node::tell),
                    new RemoteNode(getContext().getSelf(), node, roster));
            peers.put(node, peer);
            roster.add(peer.node());
        }
    }

    private Behavior<Command> onSend(Send send) {
        peers.values().stream().filter(peer -> peer.node().equals(send.to())).forEach(peer -> peer.link()
                .send(send.message()));
        return this;
    }

    private Behavior<Command> onEvent(ClusterEvent.ClusterDomainEvent event) {
        // That some member finds another unreachable does not count: workers need to reach nobody but the coordinator.
        if (event instanceof ClusterEvent.MemberRemoved
                || event instanceof ClusterEvent.MemberLeft
                || event instanceof ClusterEvent.MemberDowned) {
            drop(((ClusterEvent.MemberEvent) event).member().address());
        } else if (event instanceof ClusterEvent.MemberJoined joined) {
            gone.removeIf(node -> node.path().address().equals(joined.member().address()));
        }
        return this;
    }

    private void expel(ActorRef<Frame> node) {
        cluster.manager().tell(new Down(node.path().address()));
        drop(node.path().address());
    }

    private void drop(Address address) {
        for (ActorRef<Frame> node : List.copyOf(peers.keySet())) {
            if (node.path().address().equals(address)) {
                gone.add(node);
                roster.remove(Objects.requireNonNull(peers.remove(node)).node());
            }
        }
    }

    private Behavior<Command> onTick() {
        peers.values().forEach(peer -> peer.link().tick());
        Map.copyOf(peers).forEach((node, peer) -> {
            if (peer.link().isLost(getContext().getSystem().settings().config())) {
                expel(node);
            }
        });
        return this;
    }
}
