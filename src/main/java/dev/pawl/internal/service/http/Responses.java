package dev.pawl.internal.service.http;

import akka.http.javadsl.model.ContentType;
import akka.http.javadsl.model.ContentTypes;
import akka.http.javadsl.model.HttpResponse;
import akka.http.javadsl.model.StatusCodes;
import akka.http.javadsl.model.headers.RawHeader;
import akka.util.ByteString;
import akka.util.ByteStringBuilder;
import dev.pawl.api.BadInputException;
import dev.pawl.internal.engine.Failures;
import dev.pawl.internal.store.Json;
import dev.pawl.internal.wording.InputFault;
import dev.pawl.internal.wording.Wording;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.charset.StandardCharsets;
import java.util.List;
import org.apache.commons.io.output.ProxyOutputStream;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** Answers. Every error is a problem document of RFC 9457. */
public final class Responses {
    private static final ContentType PROBLEM = ContentTypes.parse("application/problem+json");
    private static final HttpResponse BARE =
            HttpResponse.create().addHeader(RawHeader.create("X-Content-Type-Options", "nosniff"));
    private static final Logger LOG = LoggerFactory.getLogger(Responses.class);

    private Responses() {}

    public static HttpResponse of(ContentType type, String body) {
        return BARE.withEntity(type, body.getBytes(StandardCharsets.UTF_8));
    }

    public static HttpResponse of(akka.http.javadsl.model.ResponseEntity entity) {
        return BARE.withEntity(entity);
    }

    public static HttpResponse json(Json body) {
        return of(ContentTypes.APPLICATION_JSON, body + "\n");
    }

    /** The same for an object of many megabytes, which is spelt on all cores and never copied whole. */
    public static HttpResponse largeJson(Json body) {
        ByteStringBuilder pieces = ByteString.createBuilder();
        try {
            body.writeLine(new ProxyOutputStream(pieces.asOutputStream()) {
                @Override
                public void write(byte[] bytes, int from, int length) {
                    pieces.append(ByteString.fromArray(bytes, from, length));
                }
            });
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
        return BARE.withEntity(ContentTypes.APPLICATION_JSON, pieces.result());
    }

    public static Json withNotices(Json json, List<String> notices) {
        return notices.isEmpty() ? json : json.put("notices", Wording.SERVICE.of(notices));
    }

    public static HttpResponse failure(Throwable thrown) {
        Throwable failure = Failures.unwrap(thrown);
        if (failure instanceof Refusal refusal) {
            return problem(refusal);
        }
        if (failure instanceof BadInputException) {
            return problem(new Refusal(400, InputFault.template(failure)));
        }
        if (failure instanceof OutOfMemoryError) {
            return problem(new Refusal(503, "the heap has no room for this request now; send it again, or in parts"));
        }
        LOG.error("a request failed", failure);
        return problem(new Refusal(500, "the request failed inside the service; its log has the cause"));
    }

    static HttpResponse problem(Refusal refusal) {
        int status = refusal.status();
        Json body = new Json()
                .put("type", "about:blank")
                .put("title", StatusCodes.get(status).reason())
                .put("status", status)
                .put("detail", Wording.SERVICE.of(String.valueOf(refusal.getMessage())))
                .putAll(refusal.more());
        HttpResponse response = of(PROBLEM, body + "\n").withStatus(status);
        if (status == 429 || status == 503) {
            return response.addHeader(RawHeader.create("Retry-After", "1"));
        }
        return status == 401 ? response.addHeader(RawHeader.create("WWW-Authenticate", "Bearer")) : response;
    }
}
