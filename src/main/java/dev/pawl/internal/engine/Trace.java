package dev.pawl.internal.engine;

import akka.NotUsed;
import akka.japi.Pair;
import akka.stream.javadsl.Source;
import dev.pawl.api.Epoch;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;
import org.jspecify.annotations.Nullable;

/**
 * The epochs of one run, as a stream. The solver only appends, and every reader has its own place, so a slow reader
 * neither holds up the solver nor misses a record, and a late one starts from the first.
 */
public final class Trace {
    private final Link first = new Link();
    private Link last = first;

    /** Appends an epoch. One thread at a time writes. */
    public void add(Epoch epoch) {
        Link filled = last;
        last = new Link();
        filled.next.complete(Optional.of(Pair.create(last, epoch)));
    }

    /** Ends the stream: normally, or with the failure of the run. */
    public void close(@Nullable Throwable failure) {
        if (failure == null) {
            last.next.complete(Optional.empty());
        } else {
            last.next.completeExceptionally(failure);
        }
    }

    /** All epochs, for as many readers as want them. */
    public Source<Epoch, NotUsed> source() {
        return Source.unfoldAsync(first, link -> link.next);
    }

    /** The epochs so far. */
    public List<Epoch> soFar() {
        List<Epoch> epochs = new ArrayList<>();
        Link link = first;
        while (link.next.isDone()
                && !link.next.isCompletedExceptionally()
                && link.next.join().isPresent()) {
            Pair<Link, Epoch> step = link.next.join().orElseThrow();
            epochs.add(step.second());
            link = step.first();
        }
        return epochs;
    }

    private static final class Link {
        final CompletableFuture<Optional<Pair<Link, Epoch>>> next = new CompletableFuture<>();
    }
}
