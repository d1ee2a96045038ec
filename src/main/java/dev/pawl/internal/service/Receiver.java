package dev.pawl.internal.service;

import akka.actor.typed.ActorSystem;
import akka.http.javadsl.model.HttpRequest;
import akka.http.javadsl.model.HttpResponse;
import akka.http.scaladsl.model.HttpEntity;
import akka.util.ByteString;
import com.typesafe.config.Config;
import dev.pawl.internal.service.http.Body;
import dev.pawl.internal.service.http.Refusal;
import java.time.Duration;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CompletionStage;
import java.util.concurrent.atomic.AtomicLong;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;

/** Takes in request bodies, each within the limit of one and all within a budget of memory. */
final class Receiver {
    private final Duration patience;

    private final ActorSystem<?> system;
    private final long maxBody;
    private final long budget;
    private final AtomicLong inFlight = new AtomicLong();

    /** A receiver whose bodies have the limit of that name. */
    Receiver(ActorSystem<?> system, String limit) {
        Config config = system.settings().config().getConfig("pawl.service");
        this.system = system;
        this.patience = config.getDuration("upload");
        this.maxBody = Math.max(
                config.getBytes("max-body"),
                Math.min(config.getBytes(limit), Runtime.getRuntime().maxMemory() / 16));
        this.budget =
                Math.min(config.getBytes("max-in-flight"), Runtime.getRuntime().maxMemory() / 32);
    }

    long maxBody() {
        return maxBody;
    }

    /** Reads the body to its end, even where it is refused, and holds its bytes against the budget until the answer. */
    CompletionStage<HttpResponse> receive(HttpRequest request, Function<byte[], CompletionStage<HttpResponse>> then) {
        if (request.entity().getContentLengthOption().orElse(0) > maxBody) {
            throw Body.tooLarge(maxBody);
        }
        Taken taken = new Taken();
        CompletionStage<ByteString> body = request.entity() instanceof HttpEntity.Strict strict
                ? CompletableFuture.completedFuture(taken.add(ByteString.emptyByteString(), strict.getData()))
                : request.entity()
                        .getDataBytes()
                        .completionTimeout(patience)
                        .takeWhile(part -> taken.seen <= Router.DRAINED_BODIES * maxBody)
                        .runFold(ByteString.emptyByteString(), taken::add, system);
        return body.handle((bytes, failure) -> {
                    if (failure != null || taken.refusal != null) {
                        throw taken.refusal != null
                                ? taken.refusal
                                : new Refusal(
                                        400,
                                        "the body was cut short, or took more than " + patience.toSeconds()
                                                + " s; send it again, or raise pawl.service.upload");
                    }
                    return bytes.toArray();
                })
                .thenCompose(then)
                .whenComplete((response, failure) -> inFlight.addAndGet(-taken.held));
    }

    private final class Taken {
        long seen;
        long held;

        @Nullable
        Refusal refusal;

        ByteString add(ByteString soFar, ByteString part) {
            seen += part.length();
            if (seen > maxBody) {
                refusal = Body.tooLarge(maxBody);
            } else if (refusal == null) {
                held += part.length();
                long all = inFlight.addAndGet(part.length());
                // A body by itself always has room, however small the heap is.
                refusal = all > budget && all > held
                        ? Refusal.overloaded("too many bodies are being received at once")
                        : null;
            }
            if (refusal != null) {
                inFlight.addAndGet(-held);
                held = 0;
            }
            return refusal == null ? soFar.concat(part) : ByteString.emptyByteString();
        }
    }
}
