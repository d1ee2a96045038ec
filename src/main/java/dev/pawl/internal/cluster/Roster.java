package dev.pawl.internal.cluster;

import akka.Done;
import dev.pawl.internal.wording.Words;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.atomic.AtomicLong;
import java.util.function.Consumer;

/** The nodes that are members now, for the threads outside the hub. */
final class Roster {
    private final List<RemoteNode> nodes = new ArrayList<>();
    private final AtomicLong bytes = new AtomicLong();
    private final AtomicLong requests = new AtomicLong();
    private Consumer<String> news;
    private CompletableFuture<Done> changed = new CompletableFuture<>();

    /** The members at one moment, and a future that completes once they are others. */
    record View(List<RemoteNode> nodes, CompletableFuture<Done> changed) {}

    Roster(Consumer<String> news) {
        this.news = news;
    }

    synchronized View view() {
        return new View(List.copyOf(nodes), changed);
    }

    synchronized void add(RemoteNode node) {
        nodes.add(node);
        announce("the node " + node.name() + " has joined");
    }

    synchronized void remove(RemoteNode node) {
        nodes.remove(node);
        node.lose();
        announce("the node " + node.name() + " was lost");
    }

    /** The fit is over, so nodes that go are no news. */
    synchronized void silence() {
        news = change -> {};
    }

    private void announce(String change) {
        news.accept(change + ", which makes " + Words.count(nodes.size(), "node"));
        CompletableFuture<Done> old = changed;
        changed = new CompletableFuture<>();
        old.complete(Done.done());
    }

    void countTraffic(long moreBytes, int moreRequests) {
        bytes.addAndGet(moreBytes);
        requests.addAndGet(moreRequests);
    }

    /** The bytes of all messages so far, both ways. */
    long bytes() {
        return bytes.get();
    }

    long requests() {
        return requests.get();
    }
}
