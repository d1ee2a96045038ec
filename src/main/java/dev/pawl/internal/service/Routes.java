package dev.pawl.internal.service;

import akka.actor.typed.ActorSystem;
import akka.actor.typed.DispatcherSelector;
import akka.http.javadsl.model.ContentType;
import akka.http.javadsl.model.ContentTypes;
import akka.http.javadsl.model.HttpEntities;
import akka.http.javadsl.model.HttpRequest;
import akka.http.javadsl.model.HttpResponse;
import akka.http.javadsl.model.headers.RawHeader;
import dev.pawl.internal.input.cells.Texts;
import dev.pawl.internal.online.Version;
import dev.pawl.internal.report.Page;
import dev.pawl.internal.report.TermCharts;
import dev.pawl.internal.service.definition.Definition;
import dev.pawl.internal.service.definition.Definitions;
import dev.pawl.internal.service.definition.OpenApi;
import dev.pawl.internal.service.http.Guard.Access;
import dev.pawl.internal.service.http.Refusal;
import dev.pawl.internal.service.http.Responses;
import dev.pawl.internal.service.storage.Backups;
import dev.pawl.internal.store.Fields;
import dev.pawl.internal.store.Json;
import dev.pawl.internal.store.Resources;
import java.nio.charset.StandardCharsets;
import java.time.Duration;
import java.util.List;
import java.util.Objects;
import java.util.OptionalLong;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CompletionStage;
import java.util.concurrent.Executor;
import java.util.function.BiFunction;
import java.util.stream.Stream;

/** What each route does. {@code openapi.json} describes the same table, and a test holds the two together. */
final class Routes {
    private static final ContentType EVENTS = ContentTypes.parse("text/event-stream");
    private static final ContentType PROMETHEUS = ContentTypes.parse("text/plain; version=0.0.4; charset=utf-8");

    private static final String MODEL = "/v1/models/{name}";
    private static final String THROUGH = "through";

    private final Catalogue catalogue;
    private final Metrics metrics;
    private final Backups backups;
    private final Receiver changes;
    private final Receiver definitions;
    private final RowRoutes rows;
    private final VersionRoutes versions;

    /** Where a model is spelt as JSON, which takes seconds for a large one. */
    private final Executor spelling;

    private final Duration patience;

    Routes(ActorSystem<?> system, Catalogue catalogue, Metrics metrics, Backups backups) {
        this.backups = backups;
        this.catalogue = catalogue;
        this.metrics = metrics;
        this.changes = new Receiver(system, "max-body");
        this.definitions = new Receiver(system, "max-model");

        this.spelling = system.dispatchers().lookup(DispatcherSelector.blocking());
        this.rows = new RowRoutes(system, catalogue, changes);
        this.versions = new VersionRoutes(catalogue, changes, spelling);
        this.patience = system.settings().config().getDuration("pawl.service.wait");
    }

    List<Router.Route> table() {
        return Stream.of(ofModels(), ofTheService()).flatMap(List::stream).toList();
    }

    private List<Router.Route> ofModels() {
        return List.of(
                ofModel("PUT", "", this::define),
                ofModel("PATCH", "", this::patch),
                ofModel("GET", "", show(Routes::whole), THROUGH),
                ofModel("DELETE", "", (request, name) -> catalogue
                        .delete(name)
                        .thenApply(deleted -> HttpResponse.create().withStatus(204))),
                ofModel("GET", "/status", show((model, standing) -> Responses.json(summary(model, standing))), THROUGH),
                ofModel("GET", "/terms", show(Routes::terms), THROUGH),
                ofModel("GET", "/trace", (request, name) -> now(trace(name))),
                ofModel("POST", "/rows", rows::add),
                ofModel("DELETE", "/rows", rows::delete, "from", "to", "id"),
                ofModel("POST", "/labels", rows::label),
                new Router.Route(
                        "POST", MODEL + "/predict", Access.PREDICT, rows::predict, List.of("version", "remember")),
                ofModel("GET", "/versions", versions::list),
                ofModel("GET", "/versions/{n}", versions::show),
                ofModel("PUT", "/pin", versions::pin),
                ofModel("DELETE", "/pin", versions::unpin));
    }

    private static Router.Route ofModel(String method, String path, Router.Handler handler, String... parameters) {
        return new Router.Route(method, MODEL + path, Access.FULL, handler, List.of(parameters));
    }

    private List<Router.Route> ofTheService() {
        HttpResponse health = Responses.json(new Json().put("status", "ok"));
        HttpResponse api = Responses.of(ContentTypes.APPLICATION_JSON, OpenApi.document());
        HttpResponse dashboard = Responses.of(
                        ContentTypes.TEXT_HTML_UTF8,
                        Page.document(
                                "Pawl",
                                Resources.text("/dev/pawl/web/dashboard.html"),
                                "dashboard.js",
                                "; connect-src 'self'"))
                .addHeader(RawHeader.create("X-Frame-Options", "DENY"));
        return List.of(
                new Router.Route("GET", "/v1/models", Access.FULL, (request, name) -> now(list())),
                new Router.Route("GET", "/v1/backup", Access.FULL, (request, name) -> backups.make()),
                new Router.Route("GET", "/health", Access.OPEN, (request, name) -> now(health)),
                new Router.Route("GET", "/ready", Access.OPEN, (request, name) -> catalogue
                        .hasRoom()
                        .thenApply(room -> room
                                ? health
                                : Responses.failure(new Refusal(
                                        503, "the disk has no room for rows; delete a model or free some space")))),
                new Router.Route(
                        "GET",
                        "/metrics",
                        Access.FULL,
                        (request, name) -> now(Responses.of(PROMETHEUS, metrics.text()))),
                new Router.Route("GET", "/openapi.json", Access.FULL, (request, name) -> now(api)),
                new Router.Route("GET", "/", Access.OPEN, (request, name) -> now(dashboard)));
    }

    private HttpResponse list() {
        return Responses.json(new Json()
                .put(
                        "models",
                        catalogue.all().stream()
                                .map(model -> {
                                    LearningStatus standing = model.standing();
                                    return summary(model, standing).put("largest", standing.largest());
                                })
                                .toList()));
    }

    private CompletionStage<HttpResponse> define(HttpRequest request, String name) {
        return definitions.receive(request, bytes -> CompletableFuture.supplyAsync(
                        () -> Definitions.read(bytes), spelling)
                .thenCompose(definition -> catalogue.define(name, definition))
                .thenApplyAsync(
                        made -> whole(catalogue.get(name), catalogue.get(name).standing())
                                .withStatus(made ? 201 : 200),
                        spelling));
    }

    private CompletionStage<HttpResponse> patch(HttpRequest request, String name) {
        ServedModel model = catalogue.get(name);
        return changes.receive(request, bytes -> {
            Fields patch = Fields.of(Texts.clean(new String(bytes, StandardCharsets.UTF_8)));
            return catalogue
                    .change(model, ledger -> ledger.patch(patch))
                    .thenApplyAsync(patched -> whole(model, model.standing()), spelling);
        });
    }

    /** Answers with a view of the newest version, or of the first that covers the row which the query names. */
    private Router.Handler show(BiFunction<ServedModel, LearningStatus, HttpResponse> view) {
        return (request, name) -> {
            ServedModel model = catalogue.get(name);
            OptionalLong through = Router.number(request, THROUGH, "a row");
            return (through.isEmpty()
                            ? CompletableFuture.completedFuture(model.standing())
                            : model.through(through.getAsLong(), patience))
                    .thenApplyAsync(standing -> view.apply(model, standing), spelling);
        };
    }

    private static Json summary(ServedModel model, LearningStatus standing) {
        Definition definition = model.definition();
        Json json = new Json()
                .put("name", model.name)
                .put("loss", definition.goal().settings().loss())
                .putAll(standing.json())
                .put(
                        "problem",
                        Stream.of(standing.problem(), model.labelProblem, model.topic.skipping())
                                .filter(Objects::nonNull)
                                .findFirst())
                .put("pinned", model.pin() == 0 ? null : model.pin())
                .put("clock", model.clock())
                .put("waitingRows", model.waitingRows.get())
                .put("acceptedRows", model.acceptedRows())
                .put("lag", Math.max(0, model.acceptedRows() - standing.lastRow()) + (long) model.topic.lag())
                .put(
                        "notices",
                        Stream.concat(
                                        Stream.of(
                                                        "predictions use the model file, version 1, until a learnt version is about as good; deleting the pin ends that at once")
                                                .filter(notice -> model.incumbent() != null),
                                        standing.notices().stream())
                                .toList())
                .put("definition", Definitions.write(definition));
        return definition.source() == null ? json : json.put("source", model.topic.json());
    }

    private static HttpResponse whole(ServedModel model, LearningStatus standing) {
        return VersionRoutes.withFile(summary(model, standing), standing.version());
    }

    private static HttpResponse terms(ServedModel model, LearningStatus standing) {
        Version version = standing.version();
        return Responses.json(new Json()
                .put("version", version == null ? 0 : version.version())
                .put("charts", version == null ? List.of() : TermCharts.of(version.model())));
    }

    private HttpResponse trace(String name) {
        return HttpResponse.create()
                .withEntity(HttpEntities.createChunked(
                        EVENTS, catalogue.get(name).events.listen()))
                .addHeader(RawHeader.create("Cache-Control", "no-cache"));
    }

    private static CompletionStage<HttpResponse> now(HttpResponse response) {
        return CompletableFuture.completedFuture(response);
    }
}
