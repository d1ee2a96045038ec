package dev.pawl.internal.shard;

/** Runs tasks on all rows, wherever they are, and waits for each. */
public interface Gatherer {
    /** The merged result. */
    <R> R gather(Task<R> task);

    /** One that runs them on that shard, on the caller's thread. */
    static Gatherer of(Shard shard) {
        return new Gatherer() {
            @Override
            public <R> R gather(Task<R> task) {
                return task.run(shard);
            }
        };
    }
}
