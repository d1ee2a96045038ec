package dev.pawl.internal.service;

import akka.actor.typed.ActorSystem;
import akka.actor.typed.DispatcherSelector;
import akka.http.javadsl.model.HttpHeader;
import akka.http.javadsl.model.HttpRequest;
import akka.http.javadsl.model.HttpResponse;
import dev.pawl.api.BadInputException;
import dev.pawl.internal.engine.Failures;
import dev.pawl.internal.input.schema.Schema;
import dev.pawl.internal.online.Version;
import dev.pawl.internal.service.http.Body;
import dev.pawl.internal.service.http.Refusal;
import dev.pawl.internal.service.http.Responses;
import dev.pawl.internal.store.Json;
import java.util.OptionalLong;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CompletionStage;
import java.util.concurrent.Executor;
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
        this.predictions = new Receiver(system);
        this.intake = system.dispatchers().lookup(DispatcherSelector.fromConfig("pawl.service.intake-dispatcher"));
    }

    CompletionStage<HttpResponse> add(HttpRequest request, String name) {
        ServedModel model = catalogue.get(name);
        Body.Type type = Body.type(request);
        String key = request.getHeader("idempotency-key").map(HttpHeader::value).orElse(null);

        if (key != null && (key.isEmpty() || key.length() > LONGEST_KEY)) {
            throw new Refusal(400, "the Idempotency-Key must have 1 to " + LONGEST_KEY + " characters");
        }
        Body.check(type, model.goal().reading());
        return changes.receive(request, bytes -> CompletableFuture.supplyAsync(
                        () -> new Body(request.entity().getContentType(), bytes, changes.maxBody()), intake)
                .thenCompose(body -> store(model, body, key)));
    }

    private CompletionStage<HttpResponse> store(ServedModel model, Body body, @Nullable String key) {
        return CompletableFuture.supplyAsync(() -> body.parse(true, model.goal().reading(), model.layouts), intake)
                .thenCompose(chunks -> {
                    String digest = key == null ? "" : body.digest();
                    return catalogue.change(model, ledger -> ledger.append(body, chunks, key, digest));
                })
                .handleAsync(
                        (receipt, failure) -> {
                            if (failure != null) {
                                return Responses.failure(
                                        Failures.unwrap(failure) instanceof BadInputException bad
                                                ? body.refusal(bad)
                                                : failure);
                            }
                            return Responses.json(Responses.withNotices(
                                    new Json()
                                            .put("accepted", receipt.accepted())
                                            .put("lastRow", receipt.lastRow()),
                                    receipt.notices()));
                        },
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
        Body.type(request);
        OptionalLong number = Router.number(request, "version", "a kept version");
        return predictions.receive(
                request,
                bytes -> number.isEmpty()
                        ? predict(request, bytes, model, model.served())
                        : model.version(number.getAsLong(), catalogue)
                                .thenComposeAsync(version -> predict(request, bytes, model, version), intake));
    }

    private CompletionStage<HttpResponse> predict(
            HttpRequest request, byte[] bytes, ServedModel model, @Nullable Version version) {
        Body.Type type = Body.type(request);
        if (version == null) {
            throw new Refusal(409, "the model has no version yet; send it rows, and wait with ?through=");
        }
        if ((type == Body.Type.NDJSON || type == Body.Type.JSON)
                && version.model().schema() instanceof Schema.Indexed) {
            throw new Refusal(400, "the model's features have no names for the keys to match; send LIBSVM text or CSV");
        }
        Body body = new Body(request.entity().getContentType(), bytes, predictions.maxBody());
        try {
            return CompletableFuture.completedFuture(Responses.json(Predictions.of(
                    version, body.parse(false, model.goal().reading(), model.predictLayouts), body.notices())));
        } catch (BadInputException e) {
            throw body.refusal(e);
        }
    }
}
