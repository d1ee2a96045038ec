package dev.pawl.internal.service;

import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import dev.pawl.internal.cli.Cli;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.net.URI;
import java.net.http.HttpClient;
import java.net.http.HttpRequest;
import java.net.http.HttpResponse;
import java.time.Duration;
import java.util.List;
import java.util.stream.Stream;

/** Calls a service of the test's own, on loopback. */
public record Client(int port, List<String> headers) {
    private static final HttpClient HTTP =
            HttpClient.newBuilder().version(HttpClient.Version.HTTP_1_1).build();

    /** An answer. */
    public record Answer(int status, java.net.http.HttpHeaders headers, String body) {
        /** The body of a success. */
        public JsonNode ok() {
            assertThat(status).as(body).isBetween(200, 201);
            return Cli.parse(body);
        }

        /** The problem document of that status. */
        public JsonNode problem(int expected) {
            assertThat(status).as(body).isEqualTo(expected);
            assertThat(headers.firstValue("content-type")).contains("application/problem+json");
            return Cli.parse(body);
        }
    }

    /** A client without headers. */
    public Client(int port) {
        this(port, List.of());
    }

    /** The same client with one more header. */
    public Client with(String name, String value) {
        return new Client(
                port, Stream.concat(headers.stream(), Stream.of(name, value)).toList());
    }

    /** Defines a model, with ' for " in the JSON. */
    public Answer put(String model, String definition) {
        return call("PUT", "/v1/models/" + model, "application/json", definition.replace('\'', '"'));
    }

    /** Patches a model, likewise. */
    public Answer patch(String model, String patch) {
        return call("PATCH", "/v1/models/" + model, "application/merge-patch+json", patch.replace('\'', '"'));
    }

    /** Deletes what is at a route under /v1/models. */
    public Answer delete(String route) {
        return call("DELETE", "/v1/models/" + route, "text/plain", "");
    }

    /** Sends CSV to a model, and gives the version that covers it. */
    public JsonNode learn(String model, String csv) {
        return through(model, post(model + "/rows", csv).ok().get("lastRow").asLong());
    }

    /** Posts CSV to a route under /v1/models. */
    public Answer post(String route, String csv) {
        return call("POST", "/v1/models/" + route, "text/csv", csv);
    }

    /** Gets a path. */
    public Answer get(String path) {
        return call("GET", path, "text/plain", "");
    }

    /** The model, once it covers that row. */
    public JsonNode through(String model, long row) {
        return get("/v1/models/" + model + "?through=" + row).ok();
    }

    /** Any call. */
    public Answer call(String method, String path, String type, String body) {
        HttpResponse<String> response = send(method, path, type, body, HttpResponse.BodyHandlers.ofString());
        return new Answer(response.statusCode(), response.headers(), response.body());
    }

    /** Any call, with the body as the handler takes it. */
    public <T> HttpResponse<T> send(
            String method, String path, String type, String body, HttpResponse.BodyHandler<T> handler) {
        HttpRequest.Builder request = HttpRequest.newBuilder(URI.create("http://127.0.0.1:" + port + path))
                .timeout(Duration.ofSeconds(90))
                .header("Content-Type", type)
                .method(
                        method,
                        body.isEmpty()
                                ? HttpRequest.BodyPublishers.noBody()
                                : HttpRequest.BodyPublishers.ofString(body));
        try {
            return HTTP.send(
                    (headers.isEmpty() ? request : request.headers(headers.toArray(String[]::new))).build(), handler);
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        } catch (InterruptedException e) {
            throw new IllegalStateException(e);
        }
    }
}
