package dev.pawl.internal.service;

import akka.Done;
import akka.actor.typed.ActorSystem;
import akka.http.javadsl.model.HttpRequest;
import akka.http.javadsl.model.HttpResponse;
import akka.http.javadsl.model.headers.RawHeader;
import akka.stream.javadsl.Sink;
import java.time.Duration;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.TreeMap;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CompletionStage;
import java.util.function.BiFunction;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/** Finds a request's route in a table, guards it, and turns every failure into a problem document. */
final class Router {
    /** A refused body is read up to this many times the limit, since a client that is cut off never sees the answer. */
    static final int DRAINED_BODIES = 16;

    private static final Pattern MODEL_PATH = Pattern.compile("/v1/models/([^/]+)(/.*)?");
    private static final Pattern NAME = Pattern.compile("[A-Za-z0-9][A-Za-z0-9._-]{0,63}");

    private final ActorSystem<?> system;
    private final Map<String, Map<String, Route>> byPath = new HashMap<>();
    final OpenAnswers answering = new OpenAnswers();
    private final Guard guard;
    private final Metrics metrics;
    private final long maxBody;

    /**
     * One route.
     *
     * @param open whether it needs no token
     * @param handler gets the model's name; it must read a body before it returns, or else throw
     */
    record Route(
            String method,
            String path,
            boolean open,
            BiFunction<HttpRequest, String, CompletionStage<HttpResponse>> handler) {}

    Router(ActorSystem<?> system, List<Route> routes, Guard guard, Metrics metrics) {
        this.system = system;
        this.guard = guard;
        this.metrics = metrics;
        this.maxBody = system.settings().config().getBytes("pawl.service.max-body");
        routes.forEach(route ->
                byPath.computeIfAbsent(route.path(), path -> new TreeMap<>()).put(route.method(), route));
    }

    CompletionStage<HttpResponse> handle(HttpRequest request) {
        long began = System.nanoTime();
        answering.begin();
        String path = request.getUri().getPathString();
        Matcher model = MODEL_PATH.matcher(path);
        String name = model.matches() ? model.group(1) : "";
        Map<String, Route> methods = byPath.getOrDefault(
                name.isEmpty() ? path : "/v1/models/{name}" + Objects.requireNonNullElse(model.group(2), ""), Map.of());
        Route route = methods.get(request.method().value().replace("HEAD", "GET"));
        CompletionStage<HttpResponse> answer;
        try {
            answer = dispatch(request, route, methods.isEmpty(), name);
        } catch (RuntimeException e) {
            answer = drained(request).thenCompose(done -> CompletableFuture.failedFuture(e));
        }
        return answer.handle((response, failure) -> {
            HttpResponse sent = failure == null ? response : Responses.failure(failure);
            metrics.answered(
                    route == null ? "none" : route.method() + " " + route.path(),
                    sent.status().intValue(),
                    System.nanoTime() - began);
            return answering.following(
                    request,
                    sent.status().intValue() == 405
                            ? sent.addHeader(RawHeader.create("Allow", String.join(", ", methods.keySet())))
                            : sent);
        });
    }

    private CompletionStage<HttpResponse> dispatch(
            HttpRequest request, @Nullable Route route, boolean unknownPath, String name) {
        guard.check(request, route != null && route.open());
        if (route == null) {
            throw unknownPath
                    ? new Refusal(404, "there is no such route; /openapi.json lists them")
                    : new Refusal(405, "the route does not take this method; see the Allow header");
        }
        if (!name.isEmpty() && !NAME.matcher(name).matches()) {
            throw new Refusal(
                    400,
                    "a model's name is up to 64 letters, digits, dots, dashes and underscores, and begins with a letter or digit");
        }
        if (request.entity().getContentLengthOption().orElse(0) > maxBody) {
            throw Body.tooLarge(maxBody);
        }
        boolean takesBody = List.of("POST", "PUT", "PATCH").contains(route.method());
        if (!takesBody && !request.entity().isKnownEmpty()) {
            throw new Refusal(400, "the route takes no body; leave it out");
        }
        return route.handler().apply(request, name);
    }

    /** A client that asked before sending its body is never told to go on. */
    private CompletionStage<?> drained(HttpRequest request) {
        if (request.entity().isKnownEmpty() || request.getHeader("expect").isPresent()) {
            return CompletableFuture.completedFuture(Done.done());
        }
        return request.entity()
                .withSizeLimit(DRAINED_BODIES * maxBody)
                .getDataBytes()
                .completionTimeout(Duration.ofSeconds(5))
                .runWith(Sink.ignore(), system)
                .exceptionally(cutOff -> Done.done());
    }
}
