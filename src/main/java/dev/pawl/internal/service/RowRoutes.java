package dev.pawl.internal.service;

import akka.actor.typed.ActorSystem;
import akka.actor.typed.DispatcherSelector;
import akka.http.javadsl.model.HttpHeader;
import akka.http.javadsl.model.HttpRequest;
import akka.http.javadsl.model.HttpResponse;
import dev.pawl.api.BadInputException;
import dev.pawl.internal.engine.Failures;
import dev.pawl.internal.input.schema.Schema;
import dev.pawl.internal.input.text.Chunk;
import dev.pawl.internal.online.Version;
import dev.pawl.internal.service.http.Body;
import dev.pawl.internal.service.http.Refusal;
import dev.pawl.internal.service.http.Responses;
import dev.pawl.internal.store.Json;
import java.util.List;
import java.util.OptionalLong;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CompletionStage;
import java.util.concurrent.Executor;
import java.util.function.Function;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** The routes of rows: to learn from, to forget, or to predict. */
final class RowRoutes {
    private static final int LONGEST_KEY = 255;

    private final Catalogue catalogue;
    private final Receiver changes;
    private final Receiver predictions;
    private final Executor intake;

    /** Predictions have a budget beside that of changes, so that a flood of rows never costs one its turn. */
    RowRoutes(ActorSystem<?> system, Catalogue catalogue, Receiver changes) {
        this.catalogue = catalogue;
        this.changes = changes;
        this.predictions = new Receiver(system, "max-body");
        this.intake = system.dispatchers().lookup(DispatcherSelector.fromConfig("pawl.service.intake-dispatcher"));
    }

    CompletionStage<HttpResponse> add(HttpRequest request, String name) {
        return store(request, catalogue.get(name), false);
    }

    CompletionStage<HttpResponse> label(HttpRequest request, String name) {
        return store(request, catalogue.get(name), true);
    }

    private CompletionStage<HttpResponse> store(HttpRequest request, ServedModel model, boolean labels) {
        String key = request.getHeader("idempotency-key").map(HttpHeader::value).orElse(null);
        if (key != null && (key.isEmpty() || key.length() > LONGEST_KEY)) {
            throw new Refusal(400, "the Idempotency-Key must have 1 to " + LONGEST_KEY + " characters");
        }
        Body.check(Body.type(request), model.goal().reading());
        return changes.receive(request, bytes -> CompletableFuture.supplyAsync(
                        () -> new Body(request.entity().getContentType(), bytes, changes.maxBody()), intake)
                .thenCompose(body -> placed(
                        body,
                        CompletableFuture.supplyAsync(
                                        () -> body.parse(
                                                true,
                                                model.goal().reading(),
                                                labels ? model.labelLayouts : model.layouts),
                                        intake)
                                .thenCompose(chunks -> store(
                                        model,
                                        body,
                                        chunks,
                                        new Ledger.Key(key, key == null ? "" : body.digest()),
                                        labels)))));
    }

    private CompletionStage<HttpResponse> store(
            ServedModel model, Body body, List<Chunk> chunks, Ledger.Key key, boolean labels) {
        long rows = chunks.stream().mapToLong(Chunk::rows).sum();
        return catalogue
                .change(model, ledger -> labels ? ledger.label(body, chunks, key) : ledger.append(body, chunks, key))
                .thenApply(receipt -> Responses.json(Responses.withNotices(
                        (labels
                                        ? new Json()
                                                .put("joined", receipt.accepted())
                                                .put("unknown", rows - receipt.accepted())
                                        : new Json().put("accepted", receipt.accepted()))
                                .put("lastRow", receipt.lastRow()),
                        receipt.notices())));
    }

    /** The answer, where a fault of the body has its row. */
    private CompletionStage<HttpResponse> placed(Body body, CompletionStage<HttpResponse> answer) {
        return answer.handleAsync(
                (response, failure) -> failure == null
                        ? response
                        : Responses.failure(
                                Failures.unwrap(failure) instanceof BadInputException bad
                                        ? body.refusal(bad)
                                        : failure),
                intake);
    }

    CompletionStage<HttpResponse> delete(HttpRequest request, String name) {
        ServedModel model = catalogue.get(name);
        Deletion deletion = Deletion.of(request, model.goal());
        return catalogue.change(
                model,
                ledger -> Responses.json(
                        new Json().put("deleted", ledger.forget(deletion)).put("lastRow", model.acceptedRows())));
    }

    CompletionStage<HttpResponse> predict(HttpRequest request, String name) {
        ServedModel model = catalogue.get(name);
        Body.Type type = Body.type(request);
        OptionalLong number = Router.number(request, "version", "a kept version");
        String remember = request.getUri().query().get("remember").orElse("false");
        if (!remember.matches("true|false")) {
            throw new Refusal(400, "remember is true or false, as in ?remember=true");
        } else if (remember.equals("true")) {
            Body.check(type, model.goal().reading());
        }
        return predictions.receive(
                request,
                bytes -> number.isEmpty()
                        ? predict(request, bytes, model, model.served(), remember.equals("true"))
                        : model.version(number.getAsLong(), catalogue)
                                .thenComposeAsync(
                                        version -> predict(request, bytes, model, version, remember.equals("true")),
                                        intake));
    }

    private CompletionStage<HttpResponse> predict(
            HttpRequest request, byte[] bytes, ServedModel model, @Nullable Version version, boolean remember) {
        Body.Type type = Body.type(request);
        if (version == null && !remember) {
            throw new Refusal(409, "the model has no version yet; send it rows, and wait with ?through=");
        } else if (version != null
                && (type == Body.Type.NDJSON || type == Body.Type.JSON)
                && version.model().schema() instanceof Schema.Indexed) {
            throw new Refusal(400, "the model's features have no names for the keys to match; send LIBSVM text or CSV");
        }
        Body body = new Body(request.entity().getContentType(), bytes, predictions.maxBody());
        try {
            List<Chunk> chunks = body.parse(false, model.goal().reading(), model.predictLayouts);
            Predictions.Answer answer = version == null
                    ? Predictions.none(chunks)
                    : Predictions.of(version, chunks, model.goal().id());
            Function<List<String>, HttpResponse> response = more -> Responses.json(Responses.withNotices(
                    answer.json(),
                    Stream.of(body.notices(), answer.notices(), more)
                            .flatMap(List::stream)
                            .toList()));
            return remember
                    ? placed(
                            body,
                            catalogue
                                    .change(model, ledger -> ledger.remember(chunks, answer.served()))
                                    .thenApplyAsync(response, intake))
                    : CompletableFuture.completedFuture(response.apply(List.of()));
        } catch (BadInputException e) {
            throw body.refusal(e);
        }
    }
}
