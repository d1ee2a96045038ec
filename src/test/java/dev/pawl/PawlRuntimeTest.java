package dev.pawl;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.withinPercentage;

import dev.pawl.api.CvResult;
import dev.pawl.api.CvSettings;
import dev.pawl.api.Loss;
import dev.pawl.api.Model;
import dev.pawl.api.ModelVersion;
import dev.pawl.api.Row;
import dev.pawl.api.ScoredRow;
import dev.pawl.api.Settings;
import dev.pawl.api.Window;
import dev.pawl.testing.Actors;
import dev.pawl.testing.Sample;
import java.time.Duration;
import java.util.Arrays;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ExecutionException;
import java.util.concurrent.Flow;
import org.apache.pekko.actor.ActorSystem;
import org.apache.pekko.stream.javadsl.JavaFlowSupport;
import org.apache.pekko.stream.javadsl.Sink;
import org.apache.pekko.stream.javadsl.Source;
import org.junit.jupiter.api.Test;
import reactor.adapter.JdkFlowAdapter;
import reactor.core.publisher.Flux;

class PawlRuntimeTest {
    private static final Sample SAMPLE = Sample.dense(1, 3000, 4, Loss.SQUARED);
    private static final Settings RIDGE = Settings.builder().l2(0.1).build();

    private static <A, B> Flux<B> through(Flux<A> input, Flow.Processor<A, B> processor) {
        JdkFlowAdapter.publisherToFlowPublisher(input).subscribe(processor);
        return JdkFlowAdapter.flowPublisherToFlux(processor);
    }

    @Test
    void reactorLearnsScoresAndFits() {
        try (PawlRuntime pawl = PawlRuntime.start()) {
            Flux<Row> rows = Flux.fromIterable(SAMPLE.asRows());
            ModelVersion last =
                    through(rows, pawl.learn(RIDGE, Window.last(1000))).blockLast();
            ScoredRow scored = through(
                            rows.take(1), pawl.score(JdkFlowAdapter.publisherToFlowPublisher(Flux.just(last))))
                    .blockLast();
            Model whole = pawl.fit(JdkFlowAdapter.publisherToFlowPublisher(rows), RIDGE)
                    .join();

            assertThat(last.model().objective())
                    .isCloseTo(SAMPLE.range(2000, 3000).minimum(RIDGE), withinPercentage(1e-4));
            assertThat(scored.prediction())
                    .isEqualTo(last.model().predict(SAMPLE.asRows().get(0)));
            assertThat(whole.objective()).isCloseTo(SAMPLE.minimum(RIDGE), withinPercentage(1e-4));
        }
    }

    @Test
    void itRunsBesidePekkoAndLeavesItRunning() throws Exception {
        ActorSystem pekko = ActorSystem.create("host");
        try {
            try (PawlRuntime pawl = PawlRuntime.start()) {
                ModelVersion last = Actors.await(Source.from(SAMPLE.asRows())
                        .via(JavaFlowSupport.Flow.fromProcessor(
                                () -> pawl.tune(Settings.builder().build(), Window.all(), 0)))
                        .runWith(Sink.last(), pekko));
                CvResult chosen = pawl.crossValidate(
                                pawl.dataset(SAMPLE.asRows()),
                                Settings.builder().build(),
                                CvSettings.defaults())
                        .join();

                assertThat(last.lastRow()).isEqualTo(3000);
                assertThat(List.of(last.model(), chosen.model())).allMatch(Model::converged);
            }
            assertThat(Actors.await(Source.single(1).runWith(Sink.head(), pekko)))
                    .isOne();
        } finally {
            pekko.terminate();
        }
    }

    @Test
    void closingEndsWhatIsUnderWayAndRefusesMore() {
        PawlRuntime pawl = PawlRuntime.start();
        CompletableFuture<Model> endless = pawl.fit(JdkFlowAdapter.publisherToFlowPublisher(Flux.<Row>never()), RIDGE);
        CompletableFuture<ModelVersion> versions = through(Flux.<Row>never(), pawl.learn(RIDGE, Window.all()))
                .last()
                .toFuture();

        pawl.close();

        assertThat(endless).isCancelled();
        assertThat(versions)
                .failsWithin(Duration.ofSeconds(30))
                .withThrowableThat()
                .isInstanceOf(ExecutionException.class);
        assertThatThrownBy(() -> pawl.fit(SAMPLE.dataset(), RIDGE)).hasMessageContaining("closed");
    }

    @Test
    void itShowsNoTypeOfAkka() {
        assertThat(Arrays.stream(PawlRuntime.class.getMethods()).map(java.lang.reflect.Method::toGenericString))
                .noneMatch(signature -> signature.matches(".*(akka|scala|typesafe|\\.Fit\\b).*"));
    }
}
