package dev.pawl.internal.path.kernel;

import dev.pawl.api.Settings;
import dev.pawl.internal.data.Rows;
import dev.pawl.internal.kernel.Vectors;
import dev.pawl.internal.method.Move;
import dev.pawl.internal.path.PathSolver;
import dev.pawl.internal.path.PointRequest;
import dev.pawl.internal.path.PointResult;
import dev.pawl.internal.problem.Columns;
import dev.pawl.internal.problem.LinearModel;
import java.util.Arrays;
import java.util.List;
import java.util.SplittableRandom;
import java.util.function.Function;
import java.util.function.Supplier;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/**
 * One multinomial ridge on wide sparse rows, by dual coordinate ascent. Such rows are nearly orthogonal, so a row's
 * exact step leaves little for the others to mend. A round visits every row, and then goes on among those that were
 * far from their optimum, as new rows and twins with different labels are.
 */
public final class DualAscent implements PathSolver {
    /** The estimate of the gap takes the rows for orthogonal, so it must come this far below the tolerance. */
    private static final double ROOM = 0.25;

    /** After a round the worst rows get up to this many passes, until each is at this share of the round's mean gap. */
    private static final int FURTHER_PASSES = 4;

    private static final double SETTLED = 0.01;

    /** A fitted row moves its own margins by about the logarithm of its reach. One that passes that by this is new. */
    private static final double ODD_PULL = 4;

    /** On news20 the gap falls tenfold in two to ten passes. Rows that need this many go to the other solver. */
    private static final int PATIENCE = 40;

    private final RowDuals duals;
    private final LinearModel start;
    private final Function<LinearModel, PathSolver> others;
    private final SplittableRandom random;
    private final double[] gaps;
    private @Nullable PathSolver other;
    private double objective;
    private long visits;

    /** The gap when it had last fallen tenfold, and the passes then. */
    private double milestone = Double.POSITIVE_INFINITY;

    private double milestonePasses;

    /** A solver that begins at a model, and leaves rows that do not suit it to another, which begins where it ended. */
    public DualAscent(
            Rows rows,
            Settings settings,
            Columns columns,
            LinearModel start,
            Function<LinearModel, PathSolver> others) {
        this.duals = new RowDuals(rows, settings, columns);
        this.start = start;
        this.others = others;
        this.random = new SplittableRandom(settings.seed());
        this.gaps = new double[duals.count()];
    }

    @Override
    public Move prepare(Supplier<Move> then) {
        return new Move.Consult<>(this::begin, unfitted -> then.get());
    }

    /** Rows that the start has never seen pull far too hard, and go first, before they mislead the others. */
    private int begin() {
        duals.startAt(start);
        int[] unfitted = IntStream.range(0, gaps.length)
                .filter(i -> duals.reach(i) * duals.residual(i) > ODD_PULL + Math.log1p(duals.reach(i)))
                .toArray();
        IntStream.range(0, FURTHER_PASSES).forEach(turn -> visit(unfitted));
        return unfitted.length;
    }

    @Override
    public Move solve(PointRequest request, Function<PointResult, Move> then) {
        return new Move.Consult<>(this::round, gap -> {
            if (gap < milestone / 10) {
                milestone = gap;
                milestonePasses = passes();
            }
            if (gap <= ROOM * request.settings().tol() * objective
                    || passes() + 1 + FURTHER_PASSES > request.settings().maxPasses()) {
                return then.apply(new PointResult(List.of(), duals.model()));
            } else if (passes() - milestonePasses < PATIENCE) {
                return solve(request, then);
            }
            Settings rest = request.settings().toBuilder()
                    .maxPasses(request.settings().maxPasses() - (int) Math.ceil(passes()))
                    .build();
            PathSolver next = others.apply(duals.model());
            other = next;
            return next.prepare(() -> next.solve(new PointRequest(rest, request.approach()), then));
        });
    }

    /** Gives an estimate of the gap as the round met it. */
    private double round() {
        duals.raiseIntercept();
        int[] order = Vectors.permutation(gaps.length, random);
        objective = visit(order);
        double gap = Vectors.sum(gaps);
        double mean = gap / gaps.length;
        // The order stays, since of two twins the one that has just moved would look settled.
        int[] worst = Arrays.stream(order).filter(i -> gaps[i] > mean).toArray();
        for (long end = visits + (long) FURTHER_PASSES * gaps.length;
                worst.length > 0 && visits + worst.length <= end; ) {
            visit(worst);
            worst = Arrays.stream(worst).filter(i -> gaps[i] > SETTLED * mean).toArray();
        }
        return gap + duals.interceptGap();
    }

    /** Gives what those rows added to the objective. */
    private double visit(int[] rows) {
        double value = 0;
        for (int i : rows) {
            gaps[i] = duals.step(i);
            value += duals.lastValue;
        }
        visits += rows.length;
        return value;
    }

    @Override
    public double passes() {
        return (double) visits / gaps.length + (other == null ? 0 : other.passes());
    }
}
