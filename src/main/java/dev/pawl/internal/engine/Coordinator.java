package dev.pawl.internal.engine;

import akka.actor.typed.ActorRef;
import akka.actor.typed.Behavior;
import akka.actor.typed.PostStop;
import akka.actor.typed.Terminated;
import akka.actor.typed.javadsl.AbstractBehavior;
import akka.actor.typed.javadsl.ActorContext;
import akka.actor.typed.javadsl.Behaviors;
import akka.actor.typed.javadsl.Receive;
import dev.pawl.api.StopReason;
import dev.pawl.internal.method.Method;
import dev.pawl.internal.method.Move;
import java.util.ArrayList;
import java.util.List;
import java.util.Objects;
import java.util.concurrent.CompletableFuture;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/**
 * Owns one run: its snapshots and its shared iterate. It carries out the method's moves on its children, the workers
 * and the decrease actor, and stops with them when the run ends.
 */
public final class Coordinator extends AbstractBehavior<Coordinator.Command> {
    /** What the coordinator receives. */
    public sealed interface Command permits Cancel, Worker.Reply, DecreaseActor.Reply {}

    /** Ends the run with the best model so far, as soon as there is one. */
    public record Cancel() implements Command {}

    private final Method<?> run;
    private final Consumer<StopReason> conclude;
    private final ChildActors crew;
    private final CompletableFuture<?> outcome;
    private final int maxFailures;
    private final int[] failuresInARow;
    private @Nullable Round round;
    private boolean cancelled;

    private <R> Coordinator(
            ActorContext<Command> context, Method<R> run, ChildActors crew, CompletableFuture<R> outcome) {
        super(context);
        this.conclude = reason -> outcome.complete(run.solution(reason));
        this.run = run;
        this.crew = crew;
        this.outcome = outcome;
        this.maxFailures = context.getSystem().settings().config().getInt("pawl.engine.max-worker-failures");
        this.failuresInARow = new int[crew.size()];
    }

    /** A coordinator that starts at once, and completes the outcome however it ends. */
    static <R> Behavior<Command> create(
            Method<R> run,
            List<Behavior<Worker.Work>> workers,
            Behavior<DecreaseActor.Command> decrease,
            CompletableFuture<R> outcome) {
        return Behaviors.setup(context -> {
            List<ActorRef<Worker.Work>> children = new ArrayList<>();
            for (Behavior<Worker.Work> worker : workers) {
                children.add(context.spawn(worker, "worker-" + children.size(), Engine.COMPUTE));
                context.watch(children.get(children.size() - 1));
            }
            ChildActors crew =
                    new ChildActors(children, context.spawn(decrease, "decrease", Engine.COMPUTE), context.getSelf());
            Coordinator coordinator = new Coordinator(context, run, crew, outcome);
            return coordinator.advance(run::start);
        });
    }

    @Override
    public Receive<Command> createReceive() {
        return newReceiveBuilder()
                .onMessage(Worker.Worked.class, this::onWorked)
                .onMessage(Worker.Failed.class, this::onFailed)
                .onMessage(Worker.Stopped.class, stopped -> fail(stopped.cause()))
                .onMessage(DecreaseActor.ThetaComputed.class, this::onTheta)
                .onMessage(DecreaseActor.JobDone.class, done -> advance(done.then()::get))
                .onMessage(DecreaseActor.JobFailed.class, failed -> fail(failed.cause()))
                .onMessage(Cancel.class, cancel -> onCancel())
                .onSignal(Terminated.class, lost -> fail(new IllegalStateException("a worker stopped for good")))
                .onSignal(PostStop.class, stopped -> onStopped())
                .build();
    }

    private Behavior<Command> onWorked(Worker.Worked reply) {
        failuresInARow[reply.worker()] = 0;
        Round current = Objects.requireNonNull(round);
        return advance(() -> {
            current.worked(reply.worker(), reply.result());
            return current.next();
        });
    }

    private Behavior<Command> onFailed(Worker.Failed reply) {
        if (reply.cause() instanceof OutOfMemoryError || ++failuresInARow[reply.worker()] >= maxFailures) {
            return fail(reply.cause());
        }
        run.notice("a worker failed and was restarted: " + reply.cause());
        Objects.requireNonNull(round).retry(reply.worker());
        return this;
    }

    private Behavior<Command> onTheta(DecreaseActor.ThetaComputed reply) {
        if (!(round instanceof StepsRound steps)) {
            return this;
        }
        return advance(() -> {
            steps.thetaComputed(reply);
            return steps.next();
        });
    }

    private Behavior<Command> onCancel() {
        cancelled = true;
        return advance(() -> null);
    }

    /** Runs a piece of the method, and carries out the move that it gives, if any. */
    private Behavior<Command> advance(Piece piece) {
        try {
            Move move = piece.run();
            if (move instanceof Move.Finish finish) {
                return end(finish.reason());
            }
            if (cancelled && run.hasModel()) {
                return end(StopReason.CANCELLED);
            }
            if (move != null) {
                carryOut(move);
            }
            return this;
        } catch (RuntimeException | OutOfMemoryError e) {
            return fail(e);
        }
    }

    private void carryOut(Move move) {
        round = null;
        if (move instanceof Move.Gather<?> gather) {
            round = new GatherRound<>(crew, gather);
        } else if (move instanceof Move.Steps steps) {
            round = new StepsRound(crew, steps);
        } else if (move instanceof Move.Consult<?> consult) {
            crew.consult(consult);
        }
        if (round != null) {
            round.begin();
        }
    }

    private Behavior<Command> end(StopReason reason) {
        conclude.accept(reason);
        return Behaviors.stopped();
    }

    private Behavior<Command> fail(Throwable cause) {
        outcome.completeExceptionally(cause);
        return Behaviors.stopped();
    }

    /** The actor system is going down under the run. */
    private Behavior<Command> onStopped() {
        if (!outcome.isDone()) {
            return run.hasModel()
                    ? end(StopReason.CANCELLED)
                    : fail(new IllegalStateException("the actor system ended before there was a model"));
        }
        return this;
    }

    private interface Piece {
        @Nullable
        Move run();
    }
}
