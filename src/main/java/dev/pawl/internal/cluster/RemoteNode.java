package dev.pawl.internal.cluster;

import akka.actor.typed.ActorRef;
import akka.actor.typed.Behavior;
import akka.actor.typed.javadsl.Behaviors;
import dev.pawl.internal.cluster.rows.Errand;
import dev.pawl.internal.cluster.rows.Holder;
import dev.pawl.internal.engine.Worker;
import dev.pawl.internal.wording.InputFault;
import java.util.Map;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.atomic.AtomicLong;

/** The coordinator's handle on one node. Any thread may ask it things; once the node is lost, every answer fails. */
final class RemoteNode implements Holder {
    private final ActorRef<Hub.Command> hub;
    private final ActorRef<Frame> ref;
    private final Roster roster;
    private final Wire wire = Wire.toNode();
    private final AtomicLong ids = new AtomicLong();
    private final Map<Long, CompletableFuture<Object>> asked = new ConcurrentHashMap<>();
    private volatile boolean lost;

    /** The node is no longer a member. */
    static final class Lost extends RuntimeException {
        private static final long serialVersionUID = 1L;

        Lost(String node) {
            super("the node " + node + " was lost", null, false, false);
        }
    }

    RemoteNode(ActorRef<Hub.Command> hub, ActorRef<Frame> ref, Roster roster) {
        this.hub = hub;
        this.ref = ref;
        this.roster = roster;
    }

    @Override
    public String name() {
        return ref.path().address().hostPort().replaceFirst(".*@", "");
    }

    CompletableFuture<Object> ask(Object request) {
        long id = ids.incrementAndGet();
        CompletableFuture<Object> answer = new CompletableFuture<>();
        synchronized (wire) {
            byte[] message = wire.write(new Protocol.Envelope(id, request));
            asked.put(id, answer);
            roster.countTraffic(message.length, 1);
            hub.tell(new Hub.Send(this, message));
        }
        if (lost) {
            lose();
        }
        return answer;
    }

    @SuppressWarnings("unchecked") // The node answers with what the errand gives.
    @Override
    public <R> CompletableFuture<R> send(Errand<R> errand) {
        return ask(errand).thenApply(answer -> (R) answer);
    }

    /** A stand-in for one of the node's workers, with the protocol of a real one. */
    @SuppressWarnings("FutureReturnValueIgnored") // a failure is answered too
    Behavior<Worker.Work> worker(int index) {
        return Behaviors.receiveMessage(work -> {
            ask(new Protocol.Do(index, work.task()))
                    .<Worker.Reply>handle((result, failure) -> failure == null
                            ? new Worker.Worked(work.worker(), result)
                            : new Worker.Failed(work.worker(), failure))
                    .thenAccept(work.replyTo()::tell);
            return Behaviors.same();
        });
    }

    void answered(byte[] message) {
        roster.countTraffic(message.length, 0);
        Protocol.Envelope envelope = wire.read(message);
        CompletableFuture<Object> answer = asked.remove(envelope.id());
        if (answer != null && envelope.content() instanceof Protocol.Failure failure) {
            String text = (failure.placed() ? "" : "on the node " + name() + ", ") + failure.message();
            answer.completeExceptionally(failure.badInput() ? new InputFault(text) : new IllegalStateException(text));
        } else if (answer != null) {
            answer.complete(envelope.content());
        }
    }

    void lose() {
        lost = true;
        asked.values().forEach(answer -> answer.completeExceptionally(new Lost(name())));
        asked.clear();
    }
}
