package dev.pawl.internal.kernel;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.SplittableRandom;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;

class VectorsTest {
    @Test
    void drawsEveryOrderOfTheCardsEquallyOften() {
        SplittableRandom random = new SplittableRandom(1);
        Map<List<Integer>, Integer> counts = new HashMap<>();
        for (int round = 0; round < 6000; round++) {
            int[] cards = {0, 1, 2, -1};
            List<Integer> order = IntStream.range(0, 3)
                    .mapToObj(next -> Vectors.draw(cards, next, 3, random))
                    .toList();
            assertThat(order).containsExactlyInAnyOrder(0, 1, 2);
            counts.merge(order, 1, Integer::sum);
        }
        assertThat(counts.values()).hasSize(6).allSatisfy(count -> assertThat(count)
                .isBetween(900, 1100));
    }
}
