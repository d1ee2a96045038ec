package dev.pawl.internal.service;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.within;

import com.fasterxml.jackson.databind.JsonNode;
import dev.pawl.Pawl;
import dev.pawl.api.Loss;
import dev.pawl.api.Model;
import dev.pawl.api.Row;
import dev.pawl.api.Settings;
import dev.pawl.internal.cli.Cli;
import dev.pawl.internal.service.http.Guard;
import dev.pawl.internal.store.Resources;
import dev.pawl.testing.Actors;
import dev.pawl.testing.Browser;
import dev.pawl.testing.RealData;
import dev.pawl.testing.Sample;
import java.io.IOException;
import java.io.InputStream;
import java.net.Socket;
import java.net.URI;
import java.net.http.HttpResponse;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.HashSet;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Set;
import java.util.function.BiFunction;
import java.util.function.IntFunction;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class RoutesTest {
    private static final Sample SAMPLE = Sample.dense(1, 600, 3, Loss.SQUARED);
    private static final String NDJSON = "application/x-ndjson";
    private static final String LIBSVM = "text/x-libsvm";

    @TempDir
    private static Path folder;

    private static Served served;
    private static Client client;

    @BeforeAll
    static void start() throws IOException {
        served = Served.in(
                folder.resolve("a folder?x=1"),
                "pawl.service { max-body = 200 KiB, wait = 3 s, kafka.absent.bootstrap.servers = \"\" }",
                null);
        client = served.client();
    }

    @AfterAll
    static void stop() throws IOException {
        served.close();
    }

    @Test
    void allThreeTypesLearnAndPredictTheSame() throws IOException {
        IntFunction<String> object = i -> "{\"x0\":%s,\"X 1\":%s,\"x2\":%s,\"y\":%s}\n"
                .formatted(SAMPLE.rows()[i][0], SAMPLE.rows()[i][1], SAMPLE.rows()[i][2], SAMPLE.targets()[i]);
        Map<String, String> bodies = Map.of(
                "text/csv",
                SAMPLE.csv(0, 600),
                LIBSVM,
                SAMPLE.libsvm(0, 600),
                NDJSON,
                IntStream.range(0, 600).mapToObj(object).collect(Collectors.joining()));
        Model batch =
                Actors.fit(SAMPLE.range(100, 600).dataset(), Settings.builder().l2(0.1));
        for (Map.Entry<String, String> body : bodies.entrySet()) {
            String name = body.getKey().replace('/', '.');
            assertThat(List.of(
                            client.put(name, "{'l2':0.1,'window':500}").status(),
                            client.put(name, "{'window':500,'l2':1e-1,'loss':'squared'}")
                                    .status()))
                    .containsExactly(201, 200);
            assertThat(client.call("POST", "/v1/models/" + name + "/rows", body.getKey(), body.getValue())
                            .ok()
                            .toString())
                    .startsWith("{\"accepted\":600,\"lastRow\":600");
            JsonNode model = client.through(name, 600);
            assertThat(model.get("firstRow").asInt()).isEqualTo(101);
            assertThat(Pawl.load(Files.writeString(folder.resolve("got.json"), model.toString()))
                            .coefficients())
                    .containsExactly(batch.coefficients(), within(1e-9));
            for (int again = 0; again < 2; again++) {
                JsonNode predicted = client.call(
                                "POST", "/v1/models/" + name + "/predict", body.getKey(), body.getValue())
                        .ok();
                assertThat(predicted.at("/predictions/7").asDouble())
                        .isCloseTo(batch.predict(Row.of(SAMPLE.rows()[7])).value(), within(1e-9));
            }
        }
    }

    @Test
    void labelsComeBackAsTheyWereSentOnceBothHaveCome() {
        client.put("words", "{'loss':'logistic','l2':0.1,'target':'Paid'}").ok();
        client.post("words/predict", "x\n1\n").problem(409);
        client.post("words/rows", "paid,x\nno,1\nno,2\n").ok();
        assertThat(client.get("/v1/models/words?through=2")
                        .problem(409)
                        .get("detail")
                        .asText())
                .contains("other label");
        client.call(
                        "POST",
                        "/v1/models/words/rows",
                        NDJSON,
                        "{\"x\":8,\"paid\":\"yes\"}\n{\"x\":9,\"paid\":\"yes\",\"new\":true}")
                .ok();
        client.through("words", 4);
        JsonNode predicted = client.post("words/predict", "x\n0\n10\n").ok();
        assertThat(predicted.get("predictions").toString()).isEqualTo("[\"no\",\"yes\"]");
        assertThat(predicted.at("/probabilities/1").asDouble()).isGreaterThan(0.5);
        assertThat(client.post("words/rows", "paid,x\nno,1\nmaybe,2\n")
                        .problem(400)
                        .get("row")
                        .asInt())
                .isEqualTo(2);
    }

    @ParameterizedTest
    @CsvSource(
            delimiter = '|',
            value = {
                "text/csv | x,y~1,2~~1o,3 | 2 | x",
                "text/csv | x,y~1,2~2, | 2 | y",
                "text/csv | x,y~1,2~2,3~1e200,1 | 3 | x",
                "text/csv | x,z~1,2 | 1 | y",
                "text/csv | x,y,new~1,2,3~2,3,4~3,4,5x | 3 | new",
                "application/x-ndjson | {\"x\":1,\"y\":2}~{\"x\":[1],\"y\":2} | 2 | x",
                "application/x-ndjson | {\"x\":1,\"y\":\"two\"} | 1 | y",
                "text/x-libsvm | 1 1:2~# note~1 1:x | 2 | 3"
            })
    void aBadBatchIsRefusedWholeWithItsRowAndColumn(String type, String body, int row, String column) {
        String name = type.equals(LIBSVM) ? "indexed" : "strict";
        client.put(name, "{}").ok();
        long before = client.call(
                        "POST",
                        "/v1/models/" + name + "/rows",
                        type.equals(LIBSVM) ? type : "text/csv",
                        type.equals(LIBSVM) ? "1 1:1" : "x,y\n1,2\n")
                .ok()
                .get("lastRow")
                .asLong();
        JsonNode problem = client.call("POST", "/v1/models/" + name + "/rows", type, body.replace('~', '\n'))
                .problem(400);
        assertThat(List.of(problem.get("row").asInt(), problem.get("column").asText()))
                .containsExactly(row, column);
        assertThat(client.through(name, before).get("acceptedRows").asLong()).isEqualTo(before);
    }

    @Test
    void everyOtherRefusalIsAProblemDocument() {
        client.put("m", "{}").ok();
        client.put("m", "{'l1':1}").problem(409);
        Stream.of("{'l3':1}", "{'l1':-1}", "{'l1':'1'}", "{'window':0}", "{'loss':'hinge'}", "[", "[]")
                .forEach(definition -> client.put("n", definition).problem(400));
        client.put("a%20b", "{}").problem(400);
        client.post("none/rows", "x,y\n1,2\n").problem(404);
        client.post("m/rows", "x,y\n" + "1,2\n".repeat(100_000)).problem(413);
        client.call("POST", "/v1/models/m/rows", "text/plain", "1").problem(415);
        assertThat(client.call("POST", "/health", "text/plain", "1").headers().firstValue("allow"))
                .contains("GET");
        client.get("/v2").problem(404);
        client.get("/v1/models/m?through=soon").problem(400);
        Client.Answer late = client.get("/v1/models/m?through=1");
        late.problem(503);
        assertThat(late.headers().firstValue("retry-after")).isPresent();
        assertThat(client.call("DELETE", "/v1/models/m", "text/plain", "").status())
                .isEqualTo(204);
        client.get("/v1/models/m").problem(404);
    }

    @Test
    void foreignHostsAndOriginsAreRefused() throws IOException {
        client.with("Origin", "http://elsewhere.example").get("/v1/models").problem(403);
        client.with("Origin", "null").get("/v1/models").problem(403);
        client.with("Origin", "http://127.0.0.1:" + client.port())
                .get("/v1/models")
                .ok();
        assertThat(raw("GET /health HTTP/1.1\r\nHost: 127.0.0.1.elsewhere.example\r\nConnection: close\r\n\r\n"))
                .startsWith("HTTP/1.1 403");
        assertThat(raw("GET /% HTTP/1.1\r\nHost: localhost\r\n\r\n"))
                .startsWith("HTTP/1.1 400")
                .contains("application/problem+json");
    }

    @Test
    void aTokenGuardsAllDataAndIsNeededOffLoopback() throws IOException {
        String token = "0123456789abcdef";
        try (Served guarded = Served.in(folder.resolve("guarded"), "", token)) {
            guarded.client().get("/v1/models").problem(401);
            guarded.client()
                    .with("Authorization", "Bearer " + token + "x")
                    .get("/metrics")
                    .problem(401);
            guarded.client()
                    .with("Authorization", "Bearer " + token)
                    .get("/v1/models")
                    .ok();
            guarded.client().get("/health").ok();
        }
        // Refused before anything is bound.
        assertThatThrownBy(() -> Service.start(
                        served.system(),
                        new java.net.InetSocketAddress(0),
                        folder.resolve("never"),
                        new Guard.Tokens(null, null),
                        List.of()))
                .hasMessageContaining("bearer token");
    }

    @Test
    void aTokenForPredictionsIsGoodForNothingElse() throws IOException {
        Guard.Tokens tokens = new Guard.Tokens("0123456789abcdef", "fedcba9876543210");
        try (Served guarded = Served.guarded(folder.resolve("two"), "", tokens)) {
            Client owner = guarded.client().with("Authorization", "Bearer " + tokens.full());
            Client caller = guarded.client().with("Authorization", "Bearer " + tokens.predict());
            owner.put("m", "{}").ok();
            owner.post("m/rows", "x,y\n1,3\n2,5\n4,9\n").ok();
            owner.through("m", 3);

            assertThat(caller.post("m/predict", "x\n3\n").ok())
                    .isEqualTo(owner.post("m/predict", "x\n3\n").ok());
            guarded.client().post("m/predict", "x\n3\n").problem(401);
            assertThat(guarded.service().routes().stream()
                            .filter(route -> caller.call(
                                                    route.method(),
                                                    route.path()
                                                            .replace("{name}", "m")
                                                            .replace("{n}", "1"),
                                                    "text/csv",
                                                    "")
                                            .status()
                                    != 403)
                            .map(Router.Route::path))
                    .containsExactlyInAnyOrder("/v1/models/{name}/predict", "/health", "/ready", "/");
        }
        assertThatThrownBy(() -> new Guard.Tokens(null, tokens.predict())).hasMessageContaining("another token");
        assertThatThrownBy(() -> new Guard.Tokens(tokens.full(), tokens.full())).hasMessageContaining("another token");
        assertThatThrownBy(() -> new Guard.Tokens(tokens.full(), "short")).hasMessageContaining("--predict-token-file");
    }

    @Test
    void theOpenApiDocumentHasExactlyTheRoutesAndTheirFields() {
        JsonNode api = client.get("/openapi.json").ok();
        List<String> described = api.get("paths")
                .propertyStream()
                .flatMap(path -> path.getValue()
                        .propertyStream()
                        .map(Map.Entry::getKey)
                        .filter(key -> !key.equals("parameters"))
                        .map(method -> method.toUpperCase(Locale.ROOT) + " " + path.getKey()))
                .toList();
        assertThat(described)
                .containsExactlyInAnyOrderElementsOf(served.service().routes().stream()
                        .map(route -> route.method() + " " + route.path())
                        .toList());
        Set<String> ofModels = new HashSet<>();
        Set<String> ofDefinitions = new HashSet<>();
        for (String definition : List.of(
                "{'loss':'tweedie','power':1.2,'offset':'o','exposure':'e','standardErrors':true}",
                "{'loss':'multinomial','l2':1,'classWeight':{'1':2},'penaltyFactor':2,'lower':-1,'upper':1,'nonnegative':true}",
                "{'l2':1,'curve':['x'],'increasing':['e'],'decreasing':['o'],'date':['d'],'dateOrder':'day-first','words':['w'],'pair':['x:d']}",
                "{'loss':'huber','huberDelta':1,'tune':true,'source':{'kafka':'absent','topic':'t'}}",
                "{'loss':'logistic','proportions':true,'l2':1,'standardizeLevels':false,'time':'t','id':'i','number':['x'],'verbatim':['v']}")) {
            String name = "api" + Math.abs(definition.hashCode());
            client.put(name, definition).ok();
            client.post(name + "/rows", "x,o,e,d,w,y\n1,0,1,,,1\n2,1,1,,,0\n3,0,2,,,1\n4,0,1,,,0\n0,0,3,,,0\n")
                    .ok();
            JsonNode model = client.through(name, 5);
            model.fieldNames().forEachRemaining(ofModels::add);
            model.get("definition").fieldNames().forEachRemaining(ofDefinitions::add);
        }
        client.call("PUT", "/v1/models/api-file", "application/json", Resources.text("/formats/model-5-terms.json"))
                .ok()
                .get("definition")
                .fieldNames()
                .forEachRemaining(ofDefinitions::add);
        assertThat(ofModels).containsExactlyInAnyOrderElementsOf(() -> api.at("/components/schemas/Model/properties")
                .fieldNames());
        assertThat(ofDefinitions)
                .containsExactlyInAnyOrderElementsOf(() ->
                        api.at("/components/schemas/Definition/properties").fieldNames());
    }

    @Test
    void theTraceTheMetricsAndTheDashboardShowALiveModel() throws Exception {
        client.put("0-live", "{'tune':true,'loss':'logistic'}").ok();
        Sample labelled = Sample.dense(2, 200, 3, Loss.LOGISTIC);
        try (Stream<String> events = client.send(
                        "GET", "/v1/models/0-live/trace", "text/plain", "", HttpResponse.BodyHandlers.ofLines())
                .body()) {
            for (int end = 100; end <= 200; end += 100) {
                client.post("0-live/rows", labelled.csv(end - 100, end).replaceFirst("x0", "<b>bold</b>"))
                        .ok();
                client.through("0-live", end);
            }
            List<JsonNode> records = events.filter(line -> line.startsWith("data:"))
                    .map(line -> Cli.parse(line.substring(5)))
                    .takeWhile(record -> record.get("version").asInt() == 1)
                    .toList();
            assertThat(records)
                    .hasSizeGreaterThan(2)
                    .allMatch(record -> record.has("epoch") && record.has("objective") && record.has("gap"));
            assertThat(records.get(records.size() - 1).get("published").asBoolean())
                    .isTrue();
        }
        assertThat(client.get("/metrics").body())
                .contains(
                        "pawl_rows_total{model=\"0-live\"} 200",
                        "pawl_lag_rows{model=\"0-live\"} 0",
                        "pawl_gap{",
                        "pawl_request_latency_seconds_bucket");
        String page = Browser.render(URI.create("http://127.0.0.1:" + client.port() + "/"), folder);
        assertThat(page.split("<svg class=\"plot\"")).hasSize(9);
        assertThat(page.replaceAll("title=\"[^\"]*\"", ""))
                .contains("0-live", "&lt;b&gt;bold")
                .doesNotContain("<b>");
    }

    @ParameterizedTest
    @CsvSource({"elec.csv.gz, logistic, class, period", "bike-hour.csv.gz, squared, cnt, casual"})
    void replayedRealRowsAgreeWithABatchFitOfEachWindow(String file, String loss, String target, String ignored)
            throws IOException {
        List<String> lines;
        try (InputStream in = new java.util.zip.GZIPInputStream(Files.newInputStream(RealData.file(file)))) {
            lines = new String(in.readAllBytes(), StandardCharsets.UTF_8)
                    .lines()
                    .toList();
        }
        BiFunction<Integer, Integer, String> csv =
                (first, last) -> lines.get(0) + "\n" + String.join("\n", lines.subList(first, last + 1));
        client.put(
                        loss,
                        "{'loss':'%s','target':'%s','ignore':['%s'],'l1':1e-4,'l2':1e-3,'window':3000}"
                                .formatted(loss, target, ignored))
                .ok();
        for (int first = 1; first < lines.size(); first += 500) {
            int last = client.post(loss + "/rows", csv.apply(first, Math.min(first + 499, lines.size() - 1)))
                    .ok()
                    .get("lastRow")
                    .asInt();
            if (first % 4000 == 1) {
                JsonNode version = client.through(loss, last);
                JsonNode batch = Cli.withInput(
                                csv.apply(version.get("firstRow").asInt(), last),
                                "fit",
                                "-",
                                "--loss",
                                loss,
                                "--ignore",
                                ignored,
                                "--l1",
                                1e-4,
                                "--l2",
                                1e-3,
                                "--tol",
                                1e-12,
                                "--json")
                        .json();
                double objective = batch.get("objective").asDouble();
                assertThat(version.get("objective").asDouble() - objective)
                        .isBetween(-1e-9 * objective, version.get("gap").asDouble() + 1e-12 * objective);
            }
        }
    }

    private static String raw(String request) throws IOException {
        try (Socket socket = new Socket("127.0.0.1", client.port())) {
            socket.getOutputStream().write(request.getBytes(StandardCharsets.US_ASCII));
            return new String(socket.getInputStream().readAllBytes(), StandardCharsets.UTF_8);
        }
    }
}
