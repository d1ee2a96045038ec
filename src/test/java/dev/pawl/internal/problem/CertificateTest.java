package dev.pawl.internal.problem;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import dev.pawl.api.Loss;
import dev.pawl.api.Model;
import dev.pawl.api.Settings;
import dev.pawl.api.Solver;
import dev.pawl.api.StopReason;
import dev.pawl.internal.data.MomentSums;
import dev.pawl.internal.data.Rows;
import dev.pawl.internal.input.LoadedData;
import dev.pawl.internal.problem.certificate.Snapshot;
import dev.pawl.internal.shard.Anchor;
import dev.pawl.internal.shard.LossTable;
import dev.pawl.internal.shard.Shard;
import dev.pawl.internal.shard.pass.Evaluate;
import dev.pawl.testing.Actors;
import dev.pawl.testing.Sample;
import java.util.List;
import java.util.Random;
import java.util.stream.IntStream;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;

/** The gap is a true bound, whatever the problem, the method and the moment at which it stops. */
class CertificateTest {
    @Property(tries = 250, seed = "1", shrinking = net.jqwik.api.ShrinkingMode.OFF)
    void theGapBoundsTheDistanceToAnIndependentOptimum(@ForAll long seed) {
        Random random = new Random(seed);
        Loss loss = Loss.values()[random.nextInt(2)];
        boolean sparse = random.nextInt(4) == 0;
        Sample sample = Sample.random(
                random,
                150 + random.nextInt(150),
                sparse ? 150 : 1 + random.nextInt(12),
                sparse ? 0.02 : random.nextBoolean() ? 1 : 0.4,
                loss,
                random.nextBoolean(),
                random.nextBoolean());
        int penalty = random.nextInt(3);
        boolean cutShort = random.nextInt(3) == 0;
        Settings settings = Settings.builder()
                .loss(loss)
                .intercept(random.nextBoolean())
                .standardize(random.nextBoolean())
                .l1(penalty == 0 ? 0 : (sparse ? 0.02 : 0.002) * (1 + 9 * random.nextDouble()))
                .l2(penalty == 1 ? 0 : (sparse ? 0.05 : 0.005) * (1 + 9 * random.nextDouble()))
                .solver(List.of(Solver.AUTO, Solver.SVRG_SD, Solver.SAGA_SD).get(random.nextInt(3)))
                .workers(1 + random.nextInt(3))
                .tol(random.nextBoolean() ? 1e-2 : 1e-10)
                .maxPasses(cutShort ? 1 + random.nextInt(8) : 5000)
                .seed(seed)
                .build();
        Model model = Actors.fit(sample.dataset(), settings.toBuilder());
        double objective = sample.objective(settings, model);
        double minimum = sample.minimum(settings);
        assertThat(model.objective()).isCloseTo(objective, within(1e-12 * objective));
        assertThat(objective - minimum)
                .isLessThanOrEqualTo(model.gap().orElseThrow() + 1e-13 * objective)
                .isGreaterThan(-1e-11 * objective);
        if (!cutShort) {
            assertThat(model.stopReason())
                    .as("%s on %d features", model.solver(), model.coefficients().length)
                    .isEqualTo(StopReason.CONVERGED);
            assertThat(model.gap().orElseThrow()).isLessThanOrEqualTo(settings.tol() * objective);
        }
    }

    @Property(tries = 150, seed = "2", shrinking = net.jqwik.api.ShrinkingMode.OFF)
    void theGapHoldsAtAnyPointNearOrFar(@ForAll long seed) {
        Random random = new Random(seed);
        Loss loss = Loss.values()[random.nextInt(2)];
        Sample sample = Sample.random(random, 60, 4, 0.3, loss, true, false);
        Settings settings = Settings.builder()
                .loss(loss)
                .l1(0.02 * random.nextInt(2))
                .l2(random.nextBoolean() ? 0.1 : 1e-9)
                .tol(1e-12)
                .build();
        Model best = Actors.fit(sample.dataset(), settings.toBuilder());
        Rows rows = LoadedData.of(sample.dataset()).numeric();
        Problem problem = Problem.of(
                new Columns(MomentSums.of(rows.slices(), new double[5])),
                settings,
                Problem.Frame.values()[random.nextInt(3)]);
        double[] point = problem.toPoint(new LinearModel(best.coefficients(), best.intercept()));
        // Often the intercept alone is off, where a dual point that does not sum to 0 would give a false bound.
        double reach = Math.pow(10, 1 - 5 * random.nextDouble());
        IntStream.range(random.nextBoolean() ? 4 : 0, 5).forEach(j -> point[j] += reach * random.nextGaussian());
        Sums sums = new Evaluate(
                        Anchor.of(1, problem, point),
                        0,
                        new Evaluate.Wants(LossTable.Kind.NONE, Evaluate.Positive.BESIDE, false, null),
                        null)
                .run(new Shard(rows.slices(), 4));
        LinearModel line = problem.toModel(point);
        assertThat(Snapshot.of(1, problem, point, sums).gap() * (1 + 1e-12))
                .isGreaterThanOrEqualTo(
                        sample.objective(settings, line.coefficients(), line.intercept()) - best.objective() - 1e-13);
    }
}
