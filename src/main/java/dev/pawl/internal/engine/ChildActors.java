package dev.pawl.internal.engine;

import akka.actor.typed.ActorRef;
import dev.pawl.internal.method.Iterate;
import dev.pawl.internal.method.Move;
import dev.pawl.internal.method.SharedIterate;
import dev.pawl.internal.shard.Task;
import java.util.List;

/** The coordinator's children, and the ways to give them work. */
record ChildActors(
        List<ActorRef<Worker.Work>> workers,
        ActorRef<DecreaseActor.Command> decrease,
        ActorRef<Coordinator.Command> coordinator) {
    int size() {
        return workers.size();
    }

    void assign(int worker, Task<?> task) {
        workers.get(worker).tell(new Worker.Work(worker, task, coordinator.narrow()));
    }

    void askTheta(Iterate iterate, SharedIterate.ThetaQuery query) {
        decrease.tell(new DecreaseActor.ComputeTheta(iterate, query, coordinator.narrow()));
    }

    void consult(Move.Consult<?> move) {
        decrease.tell(new DecreaseActor.DoJob(move, coordinator.narrow()));
    }
}
