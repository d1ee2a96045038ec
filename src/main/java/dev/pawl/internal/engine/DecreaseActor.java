package dev.pawl.internal.engine;

import akka.actor.typed.ActorRef;
import akka.actor.typed.Behavior;
import akka.actor.typed.javadsl.Behaviors;
import dev.pawl.internal.method.Iterate;
import dev.pawl.internal.method.Move;
import dev.pawl.internal.method.SharedIterate;
import java.util.function.Supplier;

/**
 * Computes θ, the subspace step and the solves on a Gram matrix, beside the workers and off the coordinator's thread.
 * It alone touches the factor's products, the recent snapshots and the factorisations.
 */
final class DecreaseActor {
    sealed interface Command {}

    record ComputeTheta(Iterate iterate, SharedIterate.ThetaQuery query, ActorRef<Reply> replyTo) implements Command {}

    record DoJob(Move.Consult<?> move, ActorRef<Reply> replyTo) implements Command {}

    sealed interface Reply extends Coordinator.Command {}

    /** The iterate only tells the coordinator which epoch asked; this actor never touches it. */
    record ThetaComputed(Iterate iterate, SharedIterate.ThetaQuery query, double theta) implements Reply {}

    /** The rest of the method, for the coordinator to run. */
    record JobDone(Supplier<Move> then) implements Reply {}

    record JobFailed(Throwable cause) implements Reply {}

    private DecreaseActor() {}

    static Behavior<Command> create() {
        return Behaviors.receive(Command.class)
                .onMessage(
                        ComputeTheta.class,
                        ask -> answer(
                                ask.replyTo(),
                                () -> new ThetaComputed(
                                        ask.iterate(), ask.query(), ask.query().answer())))
                .onMessage(DoJob.class, ask -> answer(ask.replyTo(), () -> run(ask.move())))
                .build();
    }

    private static <R> Reply run(Move.Consult<R> move) {
        R result = move.job().get();
        return new JobDone(() -> move.then().apply(result));
    }

    private static Behavior<Command> answer(ActorRef<Reply> replyTo, Supplier<Reply> work) {
        try {
            replyTo.tell(work.get());
        } catch (RuntimeException | OutOfMemoryError e) {
            replyTo.tell(new JobFailed(e));
        }
        return Behaviors.same();
    }
}
