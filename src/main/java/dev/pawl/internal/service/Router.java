package dev.pawl.internal.service;

import akka.Done;
import akka.actor.typed.ActorSystem;
import akka.http.javadsl.model.HttpHeader;
import akka.http.javadsl.model.HttpRequest;
import akka.http.javadsl.model.HttpResponse;
import akka.http.javadsl.model.headers.RawHeader;
import akka.stream.javadsl.Sink;
import dev.pawl.internal.service.http.Guard;
import dev.pawl.internal.service.http.OpenAnswers;
import dev.pawl.internal.service.http.Refusal;
import dev.pawl.internal.service.http.Responses;
import dev.pawl.internal.wording.Words;
import java.time.Duration;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.OptionalLong;
import java.util.TreeMap;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CompletionStage;
import java.util.function.Predicate;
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
    private final Predicate<String> exists;
    private final long maxBody;

    /** Answers a request for the model of that name. It must read a body before it returns, or else throw. */
    interface Handler {
        CompletionStage<HttpResponse> answer(HttpRequest request, String name);
    }

    /**
     * One route.
     *
     * @param parameters those that its query may have
     */
    record Route(String method, String path, Guard.Access access, Handler handler, List<String> parameters) {
        /** A route without parameters. */
        Route(String method, String path, Guard.Access access, Handler handler) {
            this(method, path, access, handler, List.of());
        }
    }

    Router(ActorSystem<?> system, List<Route> routes, Guard guard, Metrics metrics, Predicate<String> exists) {
        this.exists = exists;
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
                name.isEmpty()
                        ? path
                        : "/v1/models/{name}"
                                + Objects.requireNonNullElse(model.group(2), "")
                                        .transform(rest -> rest.startsWith("/versions/") ? "/versions/{n}" : rest),
                Map.of());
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
        guard.check(request, route == null ? Guard.Access.FULL : route.access());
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
        boolean takesBody = List.of("POST", "PUT", "PATCH").contains(route.method());
        if (!takesBody && !request.entity().isKnownEmpty()) {
            throw new Refusal(400, "the route takes no body; leave it out");
        }
        checkQuery(request, route);
        checkConditions(request, route, name);
        return route.handler().answer(request, name);
    }

    /** A parameter that would be ignored is refused. Probes and browsers add their own to the other routes. */
    private static void checkQuery(HttpRequest request, Route route) {
        List<String> unknown = request.getUri().query().toMap().keySet().stream()
                .filter(key -> !key.isEmpty() && !route.parameters().contains(key))
                .toList();
        if (route.path().startsWith("/v1/") && !unknown.isEmpty()) {
            throw new Refusal(
                    400,
                    (route.parameters().isEmpty()
                                    ? "the route takes no parameter"
                                    : "the route's parameters are " + Words.listed(route.parameters()))
                            + "; leave out " + Words.listed(unknown));
        }
    }

    /** A parameter that is the number of such a thing, if the query has it. */
    static OptionalLong number(HttpRequest request, String parameter, String thing) {
        List<String> all = request.getUri().query().getAll(parameter);
        String given = all.isEmpty() ? null : String.join("&", new HashSet<>(all));
        if (given != null && !given.matches("\\d{1,18}")) {
            throw new Refusal(400, parameter + " is the number of " + thing + ", as in ?" + parameter + "=1000");
        }
        return given == null ? OptionalLong.empty() : OptionalLong.of(Long.parseLong(given));
    }

    /** No answer has an entity tag, so by RFC 9110 only * can match, where the model exists. */
    private void checkConditions(HttpRequest request, Route route, String name) {
        Optional<String> match = request.getHeader("if-match").map(HttpHeader::value);
        boolean there = name.isEmpty() || exists.test(name);
        boolean makes = route.method().equals("PUT");
        if (match.isPresent() && (there ? !match.get().equals("*") : makes)) {
            throw new Refusal(
                    412,
                    "If-Match is false: "
                            + (there
                                    ? "the service gives no entity tags, so only * can match"
                                    : "there is no such model"));
        } else if (there
                && !route.method().equals("GET")
                && request.getHeader("if-none-match").map(HttpHeader::value).equals(Optional.of("*"))) {
            throw new Refusal(412, "If-None-Match is false: the model exists");
        }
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
