package dev.pawl.internal.engine;

import akka.actor.typed.ActorRef;
import akka.actor.typed.Behavior;
import akka.actor.typed.SupervisorStrategy;
import akka.actor.typed.javadsl.Behaviors;
import dev.pawl.internal.shard.Shard;
import dev.pawl.internal.shard.Task;

/** Owns a shard of rows and runs tasks on it. A worker that throws is restarted with its rows and nothing else. */
public final class Worker {
    /**
     * Runs a task. The task's arrays stay the sender's and are only read; the result becomes the receiver's.
     *
     * @param worker this worker's number, to be repeated in the reply
     */
    public record Work(int worker, Task<?> task, ActorRef<Reply> replyTo) {}

    /** The one answer to each {@link Work}. */
    public sealed interface Reply extends Coordinator.Command {}

    /** The task's result. */
    public record Worked(int worker, Object result) implements Reply {}

    /** The task threw, and the worker has forgotten all but its rows. */
    public record Failed(int worker, Throwable cause) implements Reply {}

    /** Whatever stands in for workers can do no more, so there is no use in asking again. */
    public record Stopped(Throwable cause) implements Reply {}

    private Worker() {}

    /** A worker for that shard, which nobody else may touch from now on. */
    public static Behavior<Work> create(Shard shard) {
        Behavior<Work> worker = Behaviors.setup(context -> {
            shard.forget();
            return Behaviors.receiveMessage(work -> run(work, shard));
        });
        return Behaviors.supervise(worker).onFailure(RuntimeException.class, SupervisorStrategy.restart());
    }

    private static Behavior<Work> run(Work work, Shard shard) {
        try {
            work.replyTo().tell(new Worked(work.worker(), work.task().run(shard)));
        } catch (OutOfMemoryError e) {
            // Akka would end the whole JVM, with the caller's other work in it.
            shard.forget();
            work.replyTo().tell(new Failed(work.worker(), e));
        } catch (RuntimeException e) {
            work.replyTo().tell(new Failed(work.worker(), e));
            throw e;
        }
        return Behaviors.same();
    }
}
