package dev.pawl.internal.fit;

import static org.assertj.core.api.Assertions.assertThat;

import dev.pawl.Pawl;
import dev.pawl.api.Dataset;
import dev.pawl.api.Loss;
import dev.pawl.api.Model;
import dev.pawl.api.Row;
import dev.pawl.api.Settings;
import dev.pawl.testing.Actors;
import java.util.Map;
import java.util.SplittableRandom;
import java.util.stream.IntStream;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** Classes on wide sparse rows, against coordinate descent, which bounds that never bind give the same problem to. */
class DualAscentTest {
    /** Every tenth row repeats the one before it with a label of its own. A common column may outweigh all others. */
    private static Dataset texts(double common) {
        SplittableRandom random = new SplittableRandom(1);
        return Pawl.dataset(IntStream.range(0, 300)
                .mapToObj(i -> {
                    SplittableRandom words = new SplittableRandom(i % 10 == 9 ? i - 1 : i);
                    int[] columns = IntStream.range(0, 12)
                            .map(k -> k < 3 ? k : 100 * k + words.nextInt(100))
                            .toArray();
                    double[] values = IntStream.range(0, 12)
                            .mapToDouble(k -> (k < 3 ? common : 1) * (1 + words.nextInt(3)))
                            .toArray();
                    return Row.sparse(columns, values)
                            .withTarget((columns[5] + random.nextInt(2)) % 4)
                            .withWeight(i % 7 == 0 ? 0 : 1 + i % 3);
                })
                .toList());
    }

    @ParameterizedTest
    @CsvSource({"1, 1, true, true", "1, 0.01, true, false", "1, 1e-3, false, true", "300, 0.1, false, true"})
    void itFindsTheOptimumOrHandsOverToTheKernel(double common, double l2, boolean standardize, boolean intercept) {
        Settings.Builder settings = Settings.builder()
                .loss(Loss.MULTINOMIAL)
                .l2(l2)
                .standardize(standardize)
                .intercept(intercept);
        Model model = Actors.fit(texts(common), settings);
        Model twin = Actors.fit(texts(common), settings.lower(Map.of(Settings.ALL_COLUMNS, -1e9)));

        assertThat(model.notices()).anyMatch(notice -> notice.contains("one row at a time"));
        assertThat(twin.notices()).anyMatch(notice -> notice.contains("down the columns"));
        assertThat(model.converged()).isTrue();
        assertThat(model.objective() - twin.objective())
                .isBetween(-twin.gap().orElseThrow(), model.gap().orElseThrow());
    }
}
