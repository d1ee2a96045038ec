package dev.pawl;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.within;

import akka.actor.testkit.typed.javadsl.ActorTestKit;
import dev.pawl.api.CrossValidation;
import dev.pawl.api.CvResult;
import dev.pawl.api.CvSettings;
import dev.pawl.api.Dataset;
import dev.pawl.api.Model;
import dev.pawl.api.ReadOptions;
import dev.pawl.api.Row;
import dev.pawl.api.Settings;
import dev.pawl.api.TermChoice;
import java.time.LocalDate;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.stream.IntStream;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.Test;

class TermsApiTest {
    private static final ActorTestKit KIT = ActorTestKit.create();
    private static final ReadOptions AUTO =
            ReadOptions.builder().terms(TermChoice.AUTO).build();
    private static final Settings USUAL = Settings.builder().build();

    @AfterAll
    static void stop() {
        KIT.shutdownTestKit();
    }

    private static List<Row> rows(int count) {
        Random random = new Random(1);
        return IntStream.range(0, count)
                .mapToObj(k -> {
                    LocalDate day = LocalDate.of(2024, 1, 1).plusDays(k % 200);
                    double x = random.nextGaussian();
                    return Row.named(Map.of("day", day.toString(), "x", x))
                            .withTarget(Math.abs(x)
                                    + (day.getDayOfWeek().getValue() == 7 ? 2 : 0)
                                    + random.nextGaussian() / 10);
                })
                .toList();
    }

    @Test
    void aProgramChoosesTermsExplainsThemAndFitsThemAgain() {
        Dataset data = Pawl.dataset(rows(800), AUTO);
        CvResult result = Pawl.crossValidate(
                        KIT.system(), data, USUAL, CvSettings.defaults().withFolds(3))
                .result()
                .toCompletableFuture()
                .join();
        Model model = result.model();
        assertThat(result.expectedError().orElseThrow()).isLessThan(0.02);
        assertThat(model.terms().get(0).columns()).containsExactly("day.weekday");
        Row sunday = Row.named(Map.of("day", "2024-03-03", "x", -1.0));
        assertThat(model.predict(sunday).value()).isCloseTo(3, within(0.1));
        assertThat(model.explain(sunday).values().stream()
                        .mapToDouble(effect -> effect)
                        .sum())
                .isCloseTo(model.predict(sunday).value(), within(1e-12));

        Dataset again =
                Pawl.dataset(rows(800), ReadOptions.builder().like(model).build());
        assertThat(Pawl.fit(KIT.system(), again, model.settings())
                        .model()
                        .toCompletableFuture()
                        .join()
                        .objective())
                .isCloseTo(model.objective(), within(2e-6 * model.objective()));
        assertThatThrownBy(() -> Pawl.fit(KIT.system(), data, USUAL)).hasMessageContaining("cross-validation");
    }

    @Test
    void aCancelKeepsTheBestSoFar() {
        CrossValidation search =
                Pawl.crossValidate(KIT.system(), Pawl.dataset(rows(1000), AUTO), USUAL, CvSettings.defaults());
        while (search.progress() < 0.05) {
            Thread.yield();
        }
        search.cancel();
        CvResult result = search.result().toCompletableFuture().join();
        assertThat(result.notices().toString()).contains("the best that it had found");
        assertThat(result.model()
                        .predict(Row.named(Map.of("day", "2024-03-03", "x", -1.0)))
                        .value())
                .isCloseTo(3, within(0.5));
    }
}
