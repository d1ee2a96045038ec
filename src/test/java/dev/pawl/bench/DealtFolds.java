package dev.pawl.bench;

import dev.pawl.api.CvSettings;
import dev.pawl.api.Settings;
import dev.pawl.internal.fit.FoldDealer;
import dev.pawl.internal.model.Labels;
import java.io.BufferedReader;
import java.io.InputStreamReader;
import java.nio.charset.StandardCharsets;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.stream.Collectors;
import java.util.stream.IntStream;

/**
 * Prints the fold of each row as {@code cv} deals them by default, so that a peer can have the same. It reads a line
 * for each row with the place of its label, which is always 0 where the target is a number.
 */
public final class DealtFolds {
    private DealtFolds() {}

    public static void main(String[] args) {
        int[] places = new BufferedReader(new InputStreamReader(System.in, StandardCharsets.UTF_8))
                .lines()
                .mapToInt(Integer::parseInt)
                .toArray();
        List<String> names = IntStream.rangeClosed(
                        0, Arrays.stream(places).max().orElseThrow())
                .mapToObj(Integer::toString)
                .toList();
        Labels labels = names.size() == 1 ? null : new Labels(names, false, List.of());
        int[] folds = FoldDealer.of(
                        places, null, labels, Settings.builder().build(), CvSettings.defaults(), new ArrayList<>())
                .partOfRow();
        System.out.println(Arrays.stream(folds).mapToObj(Integer::toString).collect(Collectors.joining(" ")));
    }
}
