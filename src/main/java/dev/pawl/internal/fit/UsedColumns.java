package dev.pawl.internal.fit;

import dev.pawl.api.Settings;
import dev.pawl.internal.data.Block;
import dev.pawl.internal.data.RowCopier;
import dev.pawl.internal.data.Rows;
import dev.pawl.internal.data.SparseBlock;
import dev.pawl.internal.engine.Engine;
import dev.pawl.internal.engine.Running;
import dev.pawl.internal.kernel.Vectors;
import dev.pawl.internal.method.FeatureFacts;
import dev.pawl.internal.method.HeadStart;
import dev.pawl.internal.method.Solution;
import dev.pawl.internal.problem.FeatureTerms;
import dev.pawl.internal.problem.Line;
import dev.pawl.internal.problem.loss.Losses;
import java.util.Arrays;
import java.util.BitSet;

/** Solves rows with a few high indices, such as hashed features, at the cost of the columns that they really use. */
final class UsedColumns {
    private UsedColumns() {}

    /** Whether the rows cannot be using even half of their columns, and the settings let the others go. */
    static boolean areFew(Rows rows, Settings settings) {
        return rows.width() > 2 * rows.stored() + 1024
                && FeatureTerms.arePlain(settings)
                && !settings.standardErrors()
                && !Losses.of(settings).hasClasses();
    }

    /** The columns that some row uses. */
    static int[] of(Rows rows) {
        BitSet seen = new BitSet();
        for (Block block : rows.blocks()) {
            if (block instanceof SparseBlock sparse) {
                Arrays.stream(sparse.columns()).forEach(seen::set);
            } else {
                seen.set(0, block.width());
            }
        }
        return seen.stream().toArray();
    }

    /** A copy of the rows with those columns alone. */
    static Rows narrowed(Rows rows, int[] used) {
        return new Rows(
                rows.blocks().stream()
                        .map(block -> RowCopier.of(block)
                                .select(
                                        block,
                                        0,
                                        block.rows(),
                                        row -> true,
                                        column -> Arrays.binarySearch(used, column)))
                        .toList(),
                used.length);
    }

    static Running solve(Engine engine, Rows rows, Settings settings, HeadStart headStart) {
        int[] used = of(rows);
        Line warm = headStart.model();
        Line start = warm == null
                ? null
                : new Line(Vectors.pick(Arrays.copyOf(warm.coefficients(), rows.width()), used), warm.intercept());
        Running running = engine.start(narrowed(rows, used), settings, new HeadStart(start, null, headStart.solved()));
        return new Running(
                running.solution().thenApply(found -> widened(found, used, rows.width())),
                running.trace(),
                running.cancel());
    }

    private static Solution widened(Solution found, int[] used, int width) {
        Line line = new Line(
                spread(found.line().coefficients(), used, width), found.line().intercept());
        return new Solution(
                line,
                found.objective(),
                found.gap(),
                found.reason(),
                found.solver(),
                found.passes(),
                found.epochs(),
                found.rows(),
                found.workers(),
                new FeatureFacts(
                        spread(found.features().means(), used, width),
                        spread(found.spreads(), used, width),
                        Arrays.stream(found.features().unbounded())
                                .map(j -> used[j])
                                .toArray(),
                        null),
                found.notices());
    }

    static double[] spread(double[] values, int[] places, int width) {
        double[] wide = new double[width];
        for (int k = 0; k < places.length; k++) {
            wide[places[k]] = values[k];
        }
        return wide;
    }
}
