package dev.pawl.internal.plan;

import static org.assertj.core.api.Assertions.assertThat;

import dev.pawl.api.Loss;
import dev.pawl.api.Settings;
import dev.pawl.api.Solver;
import dev.pawl.internal.method.Tuning;
import dev.pawl.internal.problem.FeaturePenalties;
import java.util.Arrays;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.function.IntFunction;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** Which algorithm runs, for shapes that are named after data like them. */
class PlanTest {
    private static final Tuning TUNING = new Tuning(4, 1000, 8, 2048);

    /** The rows, the columns, the numbers in a row and the columns of 0 and 1. */
    private static final Map<String, int[]> SHAPES = Map.of(
            "table",
            new int[] {500_000, 54, 12, 44},
            "small",
            new int[] {400, 9, 9, 0},
            "images",
            new int[] {60_000, 784, 784, 0},
            "levels",
            new int[] {60_000, 1546, 8, 1540},
            "log",
            new int[] {2_000_000, 1_000_000, 16, 1_000_000},
            "text",
            new int[] {16_000, 62_000, 80, 0},
            "assay",
            new int[] {800, 100_000, 900, 100_000},
            "genes",
            new int[] {400, 3000, 3000, 0},
            "panel",
            new int[] {100_000, 3000, 3000, 0});

    @ParameterizedTest
    @CsvSource(
            delimiter = '|',
            textBlock =
                    """
        small  | squared     | l1                 | gram               | gram
        small  | poisson     | l2 free            | gram               | gram
        small  | multinomial | l1                 | gram               | coordinate-descent
        small  | multinomial | l1 cluster         | gram               | gram
        small  | squared     | l2 katyusha        | printed            | separate-fits
        small  | squared     | l2 ownRows         | gram               | separate-fits
        table  | squared     | l1                 | gram               | gram
        table  | logistic    | l2                 | averaged-epochs    | gram
        table  | logistic    | l2 warm            | gram               | gram
        table  | logistic    | l2 solved          | gram               | gram
        table  | logistic    | l2 svrg-sd         | averaged-epochs    | separate-fits
        table  | squared     | l2 step            | averaged-epochs    | separate-fits
        images | squared     | l1                 | sampled-gram       | gram
        images | logistic    | l1                 | averaged-epochs    | gram
        images | multinomial | l1                 | averaged-epochs    | coordinate-descent
        images | multinomial | l1 newton          | coordinate-descent | coordinate-descent
        levels | poisson     | l1                 | sweeps             | coordinate-descent
        levels | poisson     | l1 free            | sweeps             | coordinate-descent
        levels | poisson     | l1 bounds          | sweeps             | coordinate-descent
        levels | poisson     | l1 cluster         | sweeps             | sweeps
        levels | poisson     | l2 free bounds     | sweeps             | sweeps
        levels | multinomial | l2 saga-sd         | sweeps             | sweeps
        log    | logistic    | l2                 | sweeps             | sweeps
        log    | logistic    | l1                 | coordinate-descent | coordinate-descent
        log    | logistic    | l2 newton          | conjugate-gradients | coordinate-descent
        text   | logistic    | l1                 | coordinate-descent | coordinate-descent
        text   | logistic    | l1 warm free       | coordinate-descent | coordinate-descent
        text   | huber       | l2 warm free       | kernel             | kernel
        text   | logistic    | l2 bounds          | coordinate-descent | coordinate-descent
        text   | logistic    | l2 bound           | kernel             | kernel
        text   | logistic    | l2 free bound      | coordinate-descent | coordinate-descent
        genes  | squared     | l2 bounds          | coordinate-descent | kernel
        text   | multinomial | l2                 | dual-ascent        | kernel
        text   | multinomial | l1                 | coordinate-descent | coordinate-descent
        text   | logistic    | l2 cluster         | conjugate-gradients | conjugate-gradients
        text   | multinomial | l1 cluster         | averaged-epochs    | working-set-gram
        text   | logistic    | l1 tight           | averaged-epochs    | working-set-gram
        assay  | squared     | l1 cluster         | working-set-gram   | working-set-gram
        assay  | squared     | l1 svrg-sd         | working-set-epochs | separate-fits
        assay  | squared     | l2 svrg-sd         | lazy-epochs        | separate-fits
        panel  | logistic    | l2                 | averaged-epochs    | coordinate-descent
        small  | squared     | l2 basis           | gram               | gram
        images | logistic    | l2 basis           | conjugate-gradients | gram
        text   | poisson     | l2 basis bounds    | conjugate-gradients | conjugate-gradients
        text   | squared     | l1 basis           | working-set-gram   | working-set-gram
        assay  | squared     | l2 basis svrg-sd   | averaged-epochs    | separate-fits
        text   | multinomial | l2 crowd           | conjugate-gradients | kernel
        """)
    void eachJobGetsItsAlgorithm(String shape, String loss, String options, String ofFit, String ofPath) {
        List<String> words = List.of(options.split(" "));
        Settings.Builder builder = Settings.builder()
                .loss(Loss.valueOf(loss.toUpperCase(Locale.ROOT)))
                .l1(words.contains("l1") ? 1 : 0)
                .l2(words.contains("l2") ? 1 : 0)
                .nonnegative(words.contains("bounds"));
        Arrays.stream(Solver.values())
                .filter(solver -> words.contains(solver.toString()))
                .forEach(builder::solver);
        builder.penaltyFactor(words.contains("free") ? Map.of(FeaturePenalties.key(0), 0.0) : Map.of());
        builder.upper(words.contains("bound") ? Map.of(FeaturePenalties.key(0), 1.0) : Map.of());
        Settings settings = (words.contains("step") ? builder.step(0.5) : builder).build();
        int[] size = SHAPES.get(shape);
        IntFunction<Job> job = folds -> new Job(
                size[0],
                size[1],
                size[2],
                size[3],
                words.contains("basis"),
                words.contains("crowd") ? 21 : loss.equals("multinomial") ? 10 : 1,
                folds,
                words.contains("warm") ? Job.Start.WARM : words.contains("solved") ? Job.Start.SOLVED : Job.Start.COLD,
                !words.contains("cluster") && !words.contains("basis"),
                2,
                words.contains("tight") ? 1e7 : 2e10);
        assertThat(Plan.ofFit(job.apply(1), settings, TUNING).algorithm()).hasToString(ofFit);
        assertThat(Plan.ofPath(job.apply(11), settings, TUNING, words.contains("ownRows"))
                        .algorithm())
                .hasToString(ofPath);
    }
}
