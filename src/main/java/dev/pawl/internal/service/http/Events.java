package dev.pawl.internal.service.http;

import akka.NotUsed;
import akka.stream.OverflowStrategy;
import akka.stream.javadsl.Source;
import akka.stream.javadsl.SourceQueueWithComplete;
import akka.util.ByteString;
import dev.pawl.internal.store.Json;
import java.time.Duration;
import java.util.ArrayDeque;
import java.util.Deque;
import java.util.HashSet;
import java.util.List;
import java.util.Set;

/** The server-sent events of one model. A listener that falls behind loses its oldest events, and slows nobody. */
public final class Events {
    private static final int REMEMBERED = 300;
    private static final int MAX_LISTENERS = 64;
    private static final Duration HEARTBEAT = Duration.ofSeconds(5);
    private static final ByteString COMMENT = ByteString.fromString(":\n\n");

    private final Deque<ByteString> versions = new ArrayDeque<>();
    private final Set<SourceQueueWithComplete<ByteString>> listeners = new HashSet<>();
    private boolean closed;

    public synchronized boolean hasListeners() {
        return !listeners.isEmpty();
    }

    /** Sends a record. One that is remembered goes to later listeners too. */
    public synchronized void send(Json record, boolean remember) {
        ByteString event = ByteString.fromString("data: " + record + "\n\n");
        if (remember) {
            versions.add(event);
        }
        if (versions.size() > REMEMBERED) {
            versions.remove();
        }
        listeners.forEach(listener -> listener.offer(event));
    }

    /** The recent versions, and then all that follows. */
    public synchronized Source<ByteString, ?> listen() {
        if (listeners.size() >= MAX_LISTENERS) {
            throw Refusal.overloaded("the model has its limit of " + MAX_LISTENERS + " listeners");
        }
        return Source.<ByteString>queue(2 * REMEMBERED, OverflowStrategy.dropHead())
                .mapMaterializedValue(this::join)
                .keepAlive(HEARTBEAT, () -> COMMENT);
    }

    private synchronized NotUsed join(SourceQueueWithComplete<ByteString> listener) {
        listener.offer(COMMENT);
        versions.forEach(listener::offer);
        listeners.add(listener);
        listener.watchCompletion().whenComplete((done, failure) -> leave(listener));
        if (closed) {
            listener.complete();
        }
        return NotUsed.notUsed();
    }

    private synchronized void leave(SourceQueueWithComplete<ByteString> listener) {
        listeners.remove(listener);
    }

    public synchronized void close() {
        closed = true;
        List.copyOf(listeners).forEach(SourceQueueWithComplete::complete);
    }
}
