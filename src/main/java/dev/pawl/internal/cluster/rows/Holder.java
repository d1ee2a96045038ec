package dev.pawl.internal.cluster.rows;

import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import java.util.concurrent.CompletableFuture;
import java.util.function.Function;

/** A node, as far as it holds rows. */
public interface Holder {
    /** What messages call it. */
    String name();

    /** Has it run an errand, after all earlier ones. */
    <R> CompletableFuture<R> send(Errand<R> errand);

    /** Sends each node its errand, and gives their answers. */
    static <R> List<R> all(List<Holder> nodes, Function<Holder, Errand<R>> errand) {
        return join(nodes.stream().map(node -> node.send(errand.apply(node))).toList());
    }

    /** The same for answers by key, merged in the keys' order. */
    static <K, V> Map<K, V> merged(List<Holder> nodes, Errand<Map<K, V>> errand) {
        Map<K, V> merged = new TreeMap<>();
        all(nodes, node -> errand).forEach(merged::putAll);
        return merged;
    }

    /** Waits for all answers, also where one fails. */
    static <R> List<R> join(List<CompletableFuture<R>> answers) {
        CompletableFuture.allOf(answers.toArray(CompletableFuture<?>[]::new)).join();
        return answers.stream().map(CompletableFuture::join).toList();
    }
}
