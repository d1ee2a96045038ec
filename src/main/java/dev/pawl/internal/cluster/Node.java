package dev.pawl.internal.cluster;

import akka.Done;
import akka.actor.Address;
import akka.actor.typed.ActorRef;
import akka.actor.typed.Behavior;
import akka.actor.typed.DispatcherSelector;
import akka.actor.typed.PostStop;
import akka.actor.typed.javadsl.AbstractBehavior;
import akka.actor.typed.javadsl.ActorContext;
import akka.actor.typed.javadsl.Behaviors;
import akka.actor.typed.javadsl.Receive;
import akka.cluster.ClusterEvent;
import akka.cluster.typed.Cluster;
import akka.cluster.typed.JoinSeedNodes;
import akka.cluster.typed.Subscribe;
import dev.pawl.api.BadInputException;
import dev.pawl.internal.cluster.rows.Errand;
import dev.pawl.internal.cluster.rows.NodeRows;
import dev.pawl.internal.data.Heap;
import dev.pawl.internal.engine.Engine;
import dev.pawl.internal.engine.Failures;
import dev.pawl.internal.engine.Worker;
import dev.pawl.internal.input.text.Place;
import dev.pawl.internal.shard.Shard;
import dev.pawl.internal.wording.InputFault;
import java.nio.charset.StandardCharsets;
import java.util.ArrayList;
import java.util.List;
import java.util.Objects;
import java.util.concurrent.CompletableFuture;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/**
 * A worker process's one membership of a cluster: it holds a part of the rows, and runs the engine's workers on them.
 */
final class Node extends AbstractBehavior<Node.Command> {
    interface Command {}

    /** How a membership ends. */
    enum Ending {
        FINISHED,
        CUT_OFF,
        OTHER_RELEASE
    }

    /**
     * What a node is to do.
     *
     * @param readsFiles false to have the rows streamed even where the file is there
     * @param joined completes once the coordinator has taken the node on
     */
    record Orders(
            Address coordinator,
            int workers,
            boolean readsFiles,
            CompletableFuture<Done> joined,
            CompletableFuture<Ending> ended) {}

    private record Changed(ClusterEvent.ClusterDomainEvent event) implements Command {}

    private record Tick() implements Command {}

    private record Answer(long id, Object content) implements Command {}

    private record Sharded(long id, List<Shard> shards) implements Command {}

    private final Orders orders;
    private final Cluster cluster;
    private final Wire wire = Wire.toCoordinator();
    private final List<ActorRef<Worker.Work>> workers = new ArrayList<>();
    private final ActorRef<Worker.Reply> replies;
    private @Nullable Link link;
    private final NodeRows rows;
    /** The end of the errands so far, after which the next one runs. */
    private CompletableFuture<?> errands = CompletableFuture.allOf();

    private Node(ActorContext<Command> context, Orders orders) {
        super(context);
        this.orders = orders;
        this.rows = new NodeRows(orders.readsFiles());
        this.cluster = Cluster.get(context.getSystem());
        // A worker repeats the number that comes with its task, which here is the request's.
        this.replies = context.messageAdapter(
                Worker.Reply.class,
                reply -> reply instanceof Worker.Failed failed
                        ? new Answer(failed.worker(), failure(failed.cause()))
                        : new Answer(((Worker.Worked) reply).worker(), ((Worker.Worked) reply).result()));
        cluster.subscriptions()
                .tell(Subscribe.create(
                        context.messageAdapter(ClusterEvent.ClusterDomainEvent.class, Changed::new),
                        ClusterEvent.ClusterDomainEvent.class));
        cluster.manager().tell(new JoinSeedNodes(List.of(orders.coordinator())));
    }

    static Behavior<Command> create(Orders orders) {
        return Behaviors.withTimers(timers -> {
            timers.startTimerWithFixedDelay(new Tick(), Link.TICK);
            return Behaviors.setup(context -> new Node(context, orders));
        });
    }

    @Override
    public Receive<Command> createReceive() {
        return newReceiveBuilder()
                .onMessage(Frame.class, this::onFrame)
                .onMessage(Answer.class, answer -> answer(answer.id(), answer.content()))
                .onMessage(Sharded.class, this::onSharded)
                .onMessage(Changed.class, changed -> onEvent(changed.event()))
                .onMessage(Tick.class, tick -> onTick())
                .onSignal(PostStop.class, stopped -> end(Ending.CUT_OFF))
                .build();
    }

    private Behavior<Command> onTick() {
        if (link != null) {
            link.tick();
            if (link.isLost(getContext().getSystem().settings().config())) {
                return end(Ending.CUT_OFF);
            }
        } else if (cluster.state().members().size() > 1) {
            // Not only once it is up: no member comes up while two workers cannot reach each other.
            Frame hello = new Frame(
                    getContext().getSelf().narrow(),
                    0,
                    0,
                    false,
                    Wire.fingerprint().getBytes(StandardCharsets.UTF_8));
            getContext()
                    .getSystem()
                    .classicSystem()
                    .actorSelection(orders.coordinator() + "/user")
                    .tell(hello, akka.actor.ActorRef.noSender());
        }
        return this;
    }

    private Behavior<Command> onEvent(ClusterEvent.ClusterDomainEvent event) {
        Address lost = event instanceof ClusterEvent.MemberRemoved || event instanceof ClusterEvent.MemberDowned
                ? ((ClusterEvent.MemberEvent) event).member().address()
                : null;
        if (orders.coordinator().equals(lost) || cluster.selfMember().address().equals(lost)) {
            return end(Ending.CUT_OFF);
        }
        return event instanceof ClusterEvent.MemberEvent && link == null ? onTick() : this;
    }

    private Behavior<Command> onFrame(Frame frame) {
        if (frame.serial() == 0 && frame.bytes().length > 0) {
            if (!Wire.fingerprint().equals(new String(frame.bytes(), StandardCharsets.UTF_8))) {
                return end(Ending.OTHER_RELEASE);
            }
            link = link != null ? link : new Link(getContext().getSelf().narrow(), frame.sender()::tell);
            orders.joined().complete(Done.done());
        } else if (link != null) {
            link.receive(frame).ifPresent(this::serve);
        }
        return this;
    }

    private void serve(byte[] message) {
        Protocol.Envelope envelope = wire.read(message);
        long id = envelope.id();
        try {
            if (envelope.content() instanceof Protocol.Do work) {
                workers.get(work.worker()).tell(new Worker.Work(Math.toIntExact(id), work.task(), replies));
            } else if (envelope.content() instanceof Errand<?> errand) {
                // Workers would keep rows on the heap that the errand may drop.
                stopWorkers();
                enqueue(id, () -> new Answer(id, errand.run(rows)));
            } else if (envelope.content() instanceof Protocol.Begin begin) {
                stopWorkers();
                enqueue(
                        id,
                        () -> new Sharded(
                                id,
                                rows.shards(begin.view(), begin.workers() > 0 ? begin.workers() : orders.workers())));
            } else {
                answer(id, true);
                end(Ending.FINISHED);
            }
        } catch (RuntimeException | OutOfMemoryError e) {
            answer(id, failure(e));
        }
    }

    private void enqueue(long id, Supplier<Command> job) {
        CompletableFuture<Command> done = errands.handleAsync(
                (before, failure) -> job.get(),
                getContext().getSystem().dispatchers().lookup(DispatcherSelector.blocking()));
        errands = done.thenRun(() -> {});
        getContext().pipeToSelf(done, (next, failure) -> failure == null ? next : new Answer(id, failure(failure)));
    }

    private Behavior<Command> onSharded(Sharded sharded) {
        stopWorkers();
        sharded.shards()
                .forEach(shard -> workers.add(getContext().spawnAnonymous(Worker.create(shard), Engine.COMPUTE)));
        return answer(sharded.id(), workers.size());
    }

    private void stopWorkers() {
        workers.forEach(getContext()::stop);
        workers.clear();
    }

    private Behavior<Command> answer(long id, Object content) {
        Objects.requireNonNull(link).send(wire.write(new Protocol.Envelope(id, content)));
        return this;
    }

    private static Protocol.Failure failure(Throwable thrown) {
        Throwable cause = Failures.unwrap(thrown);
        if (cause instanceof OutOfMemoryError) {
            return new Protocol.Failure(Heap.ranOut(), true, false);
        }
        return cause instanceof BadInputException
                ? new Protocol.Failure(InputFault.template(cause), true, cause instanceof Place.Fault)
                : new Protocol.Failure(cause.toString(), false, false);
    }

    private Behavior<Command> end(Ending ending) {
        rows.abandon();
        orders.ended().complete(ending);
        return this;
    }
}
