package dev.pawl.internal.cluster;

import dev.pawl.api.BadInputException;
import dev.pawl.internal.input.schema.IndexedChunk;
import dev.pawl.internal.store.ChunkCodec;
import java.util.ArrayDeque;
import java.util.Deque;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.Executor;
import java.util.function.Consumer;
import java.util.stream.IntStream;

/** Gives each node its part of the rows, and gives them out again whenever the nodes are others. It blocks. */
final class RowDealer {
    /** Blocks under way to one node. */
    private static final int CREDIT = 4;

    private static final int ROWS_PER_NODE = 64;

    private final ShardSource source;
    private final Executor blocking;
    private final Consumer<String> news;
    private List<RemoteNode> holders = List.of();

    RowDealer(ShardSource source, Executor blocking, Consumer<String> news) {
        this.source = source;
        this.blocking = blocking;
        this.news = news;
    }

    /** Those of the nodes that hold a part, once they do. It fails with {@link RemoteNode.Lost} where one goes. */
    CompletableFuture<List<RemoteNode>> deal(List<RemoteNode> nodes) {
        List<RemoteNode> wanted =
                nodes.subList(0, (int) Math.max(1, Math.min(nodes.size(), source.rows() / ROWS_PER_NODE)));
        if (wanted.equals(holders)) {
            return CompletableFuture.completedFuture(holders);
        }
        holders = List.of();
        CompletableFuture<?>[] loads = IntStream.range(0, wanted.size())
                .mapToObj(part -> load(wanted.get(part), part, wanted.size()))
                .toArray(CompletableFuture<?>[]::new);
        return CompletableFuture.allOf(loads).thenApply(loaded -> {
            holders = wanted;
            return wanted;
        });
    }

    private CompletableFuture<Void> load(RemoteNode node, int part, int parts) {
        return node.ask(new Protocol.Load(source, part, parts))
                .thenAcceptAsync(
                        read -> {
                            if (!(Boolean) read) {
                                news.accept("streaming its rows to the node " + node.name()
                                        + ", which does not read the file itself");
                                stream(node, part, parts);
                            }
                        },
                        blocking);
    }

    private void stream(RemoteNode node, int part, int parts) {
        Deque<CompletableFuture<Object>> underWay = new ArrayDeque<>();
        boolean same = source.read(part, parts, block -> {
            underWay.add(node.ask(new Protocol.Take(ChunkCodec.write(new IndexedChunk(block, 0)))));
            if (underWay.size() > CREDIT) {
                underWay.remove().join();
            }
        });
        underWay.forEach(CompletableFuture::join);
        if (!same) {
            throw new BadInputException(source.path() + " has changed during the fit; fit a copy that stays as it is");
        }
    }
}
