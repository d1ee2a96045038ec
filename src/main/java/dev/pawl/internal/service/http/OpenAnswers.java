package dev.pawl.internal.service.http;

import akka.Done;
import akka.http.javadsl.model.HttpEntities;
import akka.http.javadsl.model.HttpRequest;
import akka.http.javadsl.model.HttpResponse;
import akka.http.scaladsl.model.HttpEntity;
import akka.stream.javadsl.Source;
import akka.util.ByteString;
import java.time.Duration;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.TimeUnit;

/** Counts the requests whose answers have not left yet, so that a service that is stopping can wait for them. */
public final class OpenAnswers {
    /** An answer above this size may outlast the connection's buffers, and is followed piece by piece. */
    private static final int PIECE = 1 << 15;

    /** The time for the last pieces to pass from the connection's buffer to the system's. */
    private static final long LINGER_MILLIS = 250;

    private int open;

    public synchronized void begin() {
        open++;
    }

    /** The same answer, which counts as open until it has been read or dropped. */
    @SuppressWarnings("FutureReturnValueIgnored") // The stages only count.
    public HttpResponse following(HttpRequest request, HttpResponse response) {
        if (!(response.entity() instanceof HttpEntity.Strict whole)
                || whole.getData().length() <= PIECE
                || request.method().equals(akka.http.javadsl.model.HttpMethods.HEAD)) {
            end();
            return response;
        }
        ByteString bytes = whole.getData();
        // Where the client has gone, Akka never starts the stream, so no answer is waited for beyond a second unless it
        // has.
        CompletableFuture<Done> started =
                new CompletableFuture<Done>().completeOnTimeout(Done.done(), 1, TimeUnit.SECONDS);
        started.thenRun(this::end);
        Source<ByteString, ?> pieces = Source.range(0, bytes.length() - 1, PIECE)
                .map(at -> bytes.slice(at, Math.min(at + PIECE, bytes.length())))
                .watchTermination((none, ended) -> {
                    begin();
                    started.complete(Done.done());
                    return ended.whenComplete((done, failure) -> end());
                });
        return response.withEntity(HttpEntities.create(whole.getContentType(), bytes.length(), pieces));
    }

    private synchronized void end() {
        open--;
        notifyAll();
    }

    /** Waits until no answer is open, for that long at most. */
    public synchronized void drain(Duration patience) {
        long deadline = System.nanoTime() + patience.toNanos();
        boolean waited = false;
        try {
            for (; open > 0 && deadline - System.nanoTime() > 0; waited = true) {
                TimeUnit.NANOSECONDS.timedWait(this, deadline - System.nanoTime());
            }
            Thread.sleep(waited ? LINGER_MILLIS : 0);
        } catch (InterruptedException e) {
            Thread.currentThread().interrupt();
        }
    }
}
