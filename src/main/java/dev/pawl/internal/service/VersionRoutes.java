package dev.pawl.internal.service;

import akka.http.javadsl.model.HttpRequest;
import akka.http.javadsl.model.HttpResponse;
import dev.pawl.internal.input.cells.Texts;
import dev.pawl.internal.model.ModelFile;
import dev.pawl.internal.online.Version;
import dev.pawl.internal.service.definition.Definitions;
import dev.pawl.internal.service.http.Refusal;
import dev.pawl.internal.service.http.Responses;
import dev.pawl.internal.service.storage.StoredVersions;
import dev.pawl.internal.store.Fields;
import dev.pawl.internal.store.Json;
import dev.pawl.internal.wording.InputFault;
import dev.pawl.internal.wording.Wording;
import java.nio.charset.StandardCharsets;
import java.util.List;
import java.util.concurrent.CompletionStage;
import java.util.concurrent.Executor;
import org.jspecify.annotations.Nullable;

/** The routes that lead back to an earlier version. */
record VersionRoutes(Catalogue catalogue, Receiver changes, Executor spelling) {
    CompletionStage<HttpResponse> list(HttpRequest request, String name) {
        ServedModel model = catalogue.get(name);
        return catalogue.change(
                model, ledger -> Responses.json(pinned(model.pin()).put("versions", ledger.versions())));
    }

    CompletionStage<HttpResponse> show(HttpRequest request, String name) {
        String number = request.getUri().getPathString().replaceFirst(".*/versions/", "");
        if (!number.matches("\\d{1,18}")) {
            throw new Refusal(404, "a version goes by its number, as in …/versions/7");
        }
        return catalogue
                .get(name)
                .version(Long.parseLong(number), catalogue)
                .thenApplyAsync(
                        version ->
                                withFile(new Json().put("name", name).putAll(StoredVersions.facts(version)), version),
                        spelling);
    }

    /** An answer with those fields that is a model file too, once there is a version. */
    static HttpResponse withFile(Json fields, @Nullable Version version) {
        return Responses.largeJson(
                version == null
                        ? fields
                        : fields.putAll(ModelFile.json(version.model().worded(Wording.SERVICE))));
    }

    CompletionStage<HttpResponse> pin(HttpRequest request, String name) {
        ServedModel model = catalogue.get(name);
        return changes.receive(request, bytes -> {
            Fields fields = Fields.of(Texts.clean(new String(bytes, StandardCharsets.UTF_8)));
            Definitions.refuseUnknown(fields, List.of("version"));
            long number = fields.whole("version");
            if (number < 1) {
                throw new InputFault("versions count from 1; to serve the newest, delete the pin");
            }
            return catalogue.change(model, ledger -> Responses.json(pinned(ledger.pin(number))));
        });
    }

    CompletionStage<HttpResponse> unpin(HttpRequest request, String name) {
        return catalogue.change(catalogue.get(name), ledger -> ledger.pin(0)).thenApply(none -> HttpResponse.create()
                .withStatus(204));
    }

    private static Json pinned(long number) {
        return new Json().put("pinned", number == 0 ? null : number);
    }
}
