package dev.pawl.internal.path;

import static org.assertj.core.api.Assertions.assertThat;

import dev.pawl.internal.kernel.Vectors;
import java.util.Arrays;
import java.util.stream.IntStream;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class FoldsTest {
    @ParameterizedTest
    @CsvSource({"2, false", "3, false", "7, false", "2, true", "5, true"})
    void eachMemberGetsTheSumOfThePartsThatItLearnsFrom(int count, boolean timeOrdered) {
        Folds folds = new Folds(new int[0], count, timeOrdered);
        double[] bits =
                IntStream.range(0, folds.parts()).mapToDouble(part -> 1 << part).toArray();
        assertThat(folds.training(Arrays.stream(bits).boxed().toList(), Double::sum))
                .containsExactlyElementsOf(IntStream.range(0, folds.size())
                        .mapToObj(fold -> Vectors.dot(folds.learnt(fold), bits))
                        .toList());
        for (int fold = 0; fold < folds.size(); fold++) {
            assertThat(Vectors.dot(folds.learnt(fold), folds.judged(fold))).isZero();
        }
    }
}
