package dev.pawl.internal.service;

import dev.pawl.internal.online.Version;
import io.micrometer.core.instrument.FunctionCounter;
import io.micrometer.core.instrument.Gauge;
import io.micrometer.core.instrument.Timer;
import io.micrometer.core.instrument.binder.jvm.JvmMemoryMetrics;
import io.micrometer.prometheusmetrics.PrometheusConfig;
import io.micrometer.prometheusmetrics.PrometheusMeterRegistry;
import java.time.Duration;
import java.util.Map;
import java.util.Optional;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.TimeUnit;
import java.util.function.ToDoubleFunction;
import java.util.stream.LongStream;

/** What {@code /metrics} shows. */
final class Metrics {
    private static final Duration[] BUCKETS = LongStream.of(
                    250, 1_000, 5_000, 25_000, 100_000, 500_000, 2_500_000, 10_000_000)
            .mapToObj(micros -> Duration.ofNanos(1000 * micros))
            .toArray(Duration[]::new);

    private final PrometheusMeterRegistry registry = new PrometheusMeterRegistry(PrometheusConfig.DEFAULT);
    private final Map<String, Timer> requests = new ConcurrentHashMap<>();
    private final Timer refits = Timer.builder("pawl.refit")
            .description("The time from taking up new rows to their version")
            .serviceLevelObjectives(BUCKETS)
            .register(registry);

    Metrics() {
        new JvmMemoryMetrics().bindTo(registry);
    }

    void watch(ServedModel model) {
        counter(model, "pawl.rows", "Rows accepted", served -> (double) served.acceptedRows());
        gauge(model, "pawl.waiting.rows", "Rows that were predicted, and wait for their labels", served ->
                (double) served.waitingRows.get());
        if (model.definition().source() != null) {
            watchTopic(model);
        }
        gauge(model, "pawl.lag.rows", "Accepted rows that the newest version does not cover", served ->
                (double) (served.acceptedRows() - served.standing().lastRow()));
        gauge(
                model,
                "pawl.recent.error",
                "The error of the last 1,000 rows, before they were learnt from",
                served -> served.standing().recent().error());
        gauge(model, "pawl.baseline.error", "That of the best constant on the same rows", served -> served.standing()
                .recent()
                .baseline());
        gauge(
                model,
                "pawl.problem",
                "1 while the newest window has no model",
                served -> served.standing().problem() == null ? 0 : 1);
        ofVersion(model, "pawl.version", "The number of the newest version", version -> (double) version.version());
        ofVersion(model, "pawl.objective", "Its objective", version -> version.model()
                .objective());
        ofVersion(model, "pawl.gap", "Its duality gap", version -> version.model()
                .gap()
                .orElse(Double.NaN));
        ofVersion(
                model,
                "pawl.converged",
                "1 where it met the tolerance",
                version -> version.model().converged() ? 1 : 0);
        ofVersion(
                model,
                "pawl.running.error",
                "The rmse or log loss of rows before they were learnt from",
                version -> version.runningError().values().iterator().next());
    }

    private void watchTopic(ServedModel model) {
        gauge(
                model,
                "pawl.kafka.lag.records",
                "Offsets of the topic that are still to be read",
                served -> served.topic.lag());
        gauge(model, "pawl.kafka.up", "1 while the topic is being followed", served -> served.topic.isUp() ? 1 : 0);
        counter(model, "pawl.kafka.skipped.records", "Records that could not be taken", served ->
                (double) served.topic.progress().skipped());
        counter(model, "pawl.kafka.lost.offsets", "Offsets that were deleted before they were read", served ->
                (double) served.topic.progress().lostOffsets());
    }

    private void counter(ServedModel model, String name, String help, ToDoubleFunction<ServedModel> value) {
        FunctionCounter.builder(name, model, value)
                .description(help)
                .tag("model", model.name)
                .register(registry);
    }

    private void ofVersion(ServedModel model, String name, String help, ToDoubleFunction<Version> value) {
        gauge(model, name, help, served -> Optional.ofNullable(served.standing().version())
                .map(value::applyAsDouble)
                .orElse(Double.NaN));
    }

    private void gauge(ServedModel model, String name, String help, ToDoubleFunction<ServedModel> value) {
        Gauge.builder(name, model, value)
                .description(help)
                .tag("model", model.name)
                .register(registry);
    }

    void forget(String model) {
        registry.getMeters().stream()
                .filter(meter -> model.equals(meter.getId().getTag("model")))
                .forEach(registry::remove);
    }

    void refitted(double seconds) {
        refits.record((long) (seconds * 1e9), TimeUnit.NANOSECONDS);
    }

    /** Counts a request under its route's pattern, so that users' names make no series. */
    void answered(String route, int status, long nanos) {
        requests.computeIfAbsent(route + status, key -> Timer.builder("pawl.request.latency")
                        .description("The time to answer a request")
                        .tags("route", route, "status", Integer.toString(status))
                        .serviceLevelObjectives(BUCKETS)
                        .register(registry))
                .record(nanos, TimeUnit.NANOSECONDS);
    }

    String text() {
        return registry.scrape();
    }
}
