package dev.pawl.internal.cluster;

import dev.pawl.internal.cluster.rows.Holder;
import dev.pawl.internal.fit.RowView;
import dev.pawl.internal.shard.Task;
import java.util.ArrayList;
import java.util.List;
import java.util.function.BiFunction;
import java.util.stream.IntStream;

/**
 * The workers that the nodes have started on one view of their rows.
 *
 * @param members the roster at that time
 * @param sizes the number on each node
 */
record Crew(Roster.View members, List<Integer> sizes) {
    /** Starts that many on each node, or with 0 as many as each has. */
    static Crew start(Roster.View members, RowView view, int workers) {
        return new Crew(
                members,
                Holder.join(members.nodes().stream()
                        .map(node -> node.ask(new Protocol.Begin(workers, view)).thenApply(Integer.class::cast))
                        .toList()));
    }

    <T> List<T> each(BiFunction<RemoteNode, Integer, T> worker) {
        List<T> all = new ArrayList<>();
        for (int k = 0; k < sizes.size(); k++) {
            RemoteNode node = members.nodes().get(k);
            IntStream.range(0, sizes.get(k)).forEach(index -> all.add(worker.apply(node, index)));
        }
        return all;
    }

    @SuppressWarnings("unchecked") // Each worker answers with the task's result.
    <R> R gather(Task<R> task) {
        return Holder.join(each((node, index) -> node.ask(new Protocol.Do(index, task)))).stream()
                .map(result -> (R) result)
                .reduce(task::merge)
                .orElseThrow();
    }
}
