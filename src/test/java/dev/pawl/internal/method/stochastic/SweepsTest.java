package dev.pawl.internal.method.stochastic;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import dev.pawl.api.Dataset;
import dev.pawl.api.Loss;
import dev.pawl.api.Settings;
import dev.pawl.api.Solver;
import dev.pawl.api.StopReason;
import dev.pawl.internal.data.MomentSums;
import dev.pawl.internal.data.Rows;
import dev.pawl.internal.engine.Engine;
import dev.pawl.internal.fit.ModelOrigin;
import dev.pawl.internal.input.LoadedData;
import dev.pawl.internal.input.table.Reading;
import dev.pawl.internal.method.HeadStart;
import dev.pawl.internal.method.Run;
import dev.pawl.internal.method.Solution;
import dev.pawl.internal.method.Tuning;
import dev.pawl.internal.plan.FitRuns;
import dev.pawl.internal.problem.Box;
import dev.pawl.internal.problem.Columns;
import dev.pawl.internal.problem.LinearModel;
import dev.pawl.internal.problem.Problem;
import dev.pawl.internal.problem.Scaling;
import dev.pawl.internal.problem.certificate.Snapshot;
import dev.pawl.internal.problem.loss.SquaredLoss;
import dev.pawl.internal.shard.Anchor;
import dev.pawl.internal.shard.Shard;
import dev.pawl.internal.shard.pass.Evaluate;
import dev.pawl.internal.shard.sweep.Changes;
import dev.pawl.internal.shard.sweep.ProxTerms;
import dev.pawl.internal.shard.sweep.RunSweep;
import dev.pawl.internal.shard.sweep.SweepPlan;
import dev.pawl.testing.Actors;
import dev.pawl.testing.ClickLog;
import dev.pawl.testing.Inline;
import java.util.List;
import java.util.SplittableRandom;
import java.util.concurrent.CompletableFuture;
import java.util.function.Function;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.EnumSource;
import org.junit.jupiter.params.provider.ValueSource;

/** What the steps on levels earn, in passes, and the parts that make them. */
class SweepsTest {
    private static final String LOG = ClickLog.csv(30_000, 100_000);
    private static final Dataset DATA = Reading.of(LOG).data();

    private static Settings.Builder ridge() {
        return Settings.builder()
                .loss(Loss.LOGISTIC)
                .l2(1e-4)
                .standardizeLevels(false)
                .solver(Solver.SVRG_SD)
                .workers(1);
    }

    private static Solution solve(Dataset data, Settings.Builder settings) {
        Settings given = settings.build();
        Solution found =
                Inline.solve(data, ModelOrigin.of(LoadedData.of(data), given).resolved(given), result -> {});
        assertThat(found.reason()).isEqualTo(StopReason.CONVERGED);
        return found;
    }

    @Test
    void aStepForEachLevelAndTheShiftBothSavePasses() {
        Solution swept = solve(DATA, ridge().l2(2e-5).subspace(false));
        Solution unshifted = solve(DATA, ridge().l2(2e-5).subspace(false).decreaseFraction(0));
        Solution averaged = solve(DATA, ridge().l2(2e-5).subspace(false).sigma(0.5));
        assertThat(swept.objective()).isCloseTo(averaged.objective(), within(1e-6));
        assertThat(swept.passes()).isLessThan(unshifted.passes()).isLessThan(0.7 * averaged.passes());
    }

    @Test
    void aSortedFileAndMoreWorkersCostFewPasses() {
        String sorted =
                LOG.lines().skip(1).sorted().collect(Collectors.joining("\n", "user,shop,town,price,click\n", "\n"));
        Solution plain = solve(DATA, ridge());
        Solution shared = solve(Reading.of(sorted).data(), ridge().workers(4));
        assertThat(shared.objective()).isCloseTo(plain.objective(), within(1e-6));
        assertThat(shared.passes()).isLessThan(3 * plain.passes());
    }

    @ParameterizedTest
    @EnumSource(names = {"SVRG_SD", "SAGA_SD"})
    void workersThatExchangeManyBlocksReachTheSameOptimum(Solver solver) {
        LoadedData data = Reading.of(ClickLog.csv(30_000, 300)).data();
        ModelOrigin origin = ModelOrigin.of(data, ridge().build());
        Rows rows = origin.learnt(
                data.numeric(), Settings.builder().loss(Loss.LOGISTIC).build());
        Run run = FitRuns.of(
                origin.resolved(ridge().solver(solver).build()),
                new Tuning(4, 1000, 8, 2048),
                rows.width(),
                3,
                HeadStart.NONE,
                epoch -> {});
        CompletableFuture<Solution> found = new CompletableFuture<>();
        new Engine(Actors.SYSTEM)
                .start(
                        run,
                        rows.deal(3).stream()
                                .map(slices -> new Shard(slices, rows.width()))
                                .toList(),
                        found);
        assertThat(Actors.await(found).reason()).isEqualTo(StopReason.CONVERGED);
        assertThat(found.join().objective())
                .isCloseTo(solve(data, ridge().solver(Solver.NEWTON)).objective(), within(1e-6));
    }

    @Test
    void oneWorkerAndASeedRepeatToTheLastBit() {
        assertThat(Actors.fit(DATA, ridge()).coefficients())
                .containsExactly(solve(DATA, ridge()).linear().ofClass(0, DATA.features()));
    }

    @ParameterizedTest
    @ValueSource(doubles = {1e-40, 1e40})
    void floatsHoldTheStepsInAnyUnit(double unit) {
        Settings.Builder squared = ridge().loss(Loss.SQUARED);
        Dataset scaled = Reading.of(LOG.replace(",1\n", "," + unit + "\n")).data();
        Solution plain = solve(DATA, squared);
        Solution odd = solve(scaled, squared);
        assertThat(odd.objective() / unit / unit).isCloseTo(plain.objective(), within(1e-6));
        assertThat(odd.passes()).isCloseTo(plain.passes(), within(4.0));
    }

    @ParameterizedTest
    @CsvSource({"0, 0.1", "0.1, 0", "0.05, 0.1"})
    void theShiftMovesNoMarginAndLeavesTheLeastPenalty(double l1, double l2) {
        Rows rows = LoadedData.of(DATA).numeric();
        Shard shard = new Shard(rows.slices(), rows.width());
        Columns columns = new Columns(MomentSums.of(rows.slices(), new double[rows.width() + 1]));
        Problem problem = Problem.of(columns, Settings.builder().l1(l1).l2(l2).build(), Problem.Frame.LEVELS);
        Function<double[], Snapshot> at = point -> Snapshot.of(
                1, problem, point, new Evaluate(Anchor.of(1, problem, point), 0, Evaluate.Wants.LOSS, null).run(shard));
        Snapshot before =
                at.apply(new SplittableRandom(1).doubles(problem.size()).toArray());
        Snapshot after =
                at.apply(new LevelShift(problem, before).settle(before.point().clone(), problem.penalty()));
        assertThat(after.gradient()).containsExactly(before.gradient(), within(1e-12));

        List<String> names = LoadedData.of(DATA).schema().features();
        for (String column : List.of("user=", "shop=", "town=")) {
            for (double shift : new double[] {-1e-3, 1e-3}) {
                double[] moved = after.point().clone();
                IntStream.range(0, names.size())
                        .filter(j -> names.get(j).startsWith(column))
                        .forEach(j -> moved[j] += shift);
                assertThat(problem.penalty().value(moved))
                        .as(column)
                        .isGreaterThan(problem.penalty().value(after.point()));
            }
        }
    }

    @Test
    void aWorkerHearsOnlyOfWhatOthersHaveChangedAndAnOvertakenBlockYields() {
        ProxTerms terms = new ProxTerms(1, 1, new float[4], new float[4], new float[0], new float[0]);
        Anchor anchor = new Anchor(1, new SquaredLoss(), new LinearModel(new double[8], 0), 0);
        SweepPlan.Layout layout = new SweepPlan.Layout(new Scaling(new double[3], new double[3], true, 0, 1));
        SweepIterate iterate = new SweepIterate(
                new SweepPlan(anchor, layout, new ProxTerms[] {terms}, new double[0][], 1, 1, false), 2, 3, 1);
        assertThat(Stream.of(iterate.nextBlock(0), iterate.nextBlock(1))).allMatch(block -> block.plan() != null);
        iterate.merge(0, new Changes(new int[] {0, 1}, new float[] {1, 1}, new float[] {1, 1}, 0));
        assertThat(iterate.nextBlock(0).others().columns()).isEmpty();
        iterate.merge(0, new Changes(new int[] {0}, new float[] {2}, new float[] {1}, 0));
        iterate.nextBlock(0);
        iterate.merge(1, new Changes(new int[] {0, 1, 2}, new float[] {5, 5, 5}, new float[] {3, 3, 3}, 0));
        assertThat(iterate.reached(new double[4], Box.NONE)).containsExactly(2, 4, 5, 0);
        assertThat(iterate.nextBlock(1).others().columns()).containsExactly(0, 1);
        iterate.revoke(1);
        RunSweep again = iterate.nextBlock(1);
        assertThat(again.plan()).isNotNull();
        assertThat(again.others().values()).containsExactly(2, 4, 5);
    }
}
