package dev.pawl.internal.fit;

import dev.pawl.api.Settings;
import dev.pawl.internal.data.Rows;
import dev.pawl.internal.data.TermBlock;
import dev.pawl.internal.engine.Launcher;
import dev.pawl.internal.engine.Running;
import dev.pawl.internal.kernel.Vectors;
import dev.pawl.internal.method.FeatureFacts;
import dev.pawl.internal.method.HeadStart;
import dev.pawl.internal.method.Solution;
import dev.pawl.internal.method.printed.PrintedMethods;
import dev.pawl.internal.plan.Plan;
import dev.pawl.internal.problem.Box;
import dev.pawl.internal.problem.FeaturePenalties;
import dev.pawl.internal.problem.LinearModel;
import java.util.Arrays;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/** Solves rows with a few high indices, such as hashed features, at the cost of the columns that they really use. */
final class UsedColumns {
    private static final int FEW = 1024;

    /**
     * Vectors of more columns leave the cache, and each column then costs a solve about as much as that many numbers.
     */
    private static final int MANY = 1 << 17;

    private static final int NUMBERS_PER_COLUMN = 64;

    private UsedColumns() {}

    /**
     * The columns that some row uses, where the others pay for a copy without them and the settings let them go; else
     * null.
     */
    static int @Nullable [] of(Rows rows, Settings settings) {
        if (settings.standardErrors() || rows.blocks().stream().anyMatch(TermBlock.class::isInstance)) {
            return null;
        } else if (rows.width() > 2 * rows.stored() + FEW) {
            return needed(rows, settings);
        }
        // A stochastic method goes over the columns many times in each epoch, so it gains from a smaller cut too.
        boolean steps = !Plan.isDirect(settings) && settings.l1() == 0 && rows.width() > rows.stored() / 2 + FEW;
        boolean dear = !PrintedMethods.isPrinted(settings)
                && (steps || rows.width() > MANY + rows.stored() / NUMBERS_PER_COLUMN);
        int[] used = dear ? needed(rows, settings) : null;
        return used != null && used.length < 0.75 * rows.width() ? used : null;
    }

    /** A column that its bounds keep from 0 has a penalty, whether or not a row uses it. */
    private static int[] needed(Rows rows, Settings settings) {
        int[] used = rows.usedColumns();
        Box box = FeaturePenalties.of(settings, rows.width()).box();
        return box.binds()
                ? IntStream.concat(
                                Arrays.stream(used),
                                IntStream.range(0, rows.width()).filter(j -> box.clamp(j, 0) != 0))
                        .sorted()
                        .distinct()
                        .toArray()
                : used;
    }

    static Running solve(Launcher engine, Rows rows, int[] used, Settings settings, HeadStart headStart) {
        LinearModel warm = headStart.model();
        LinearModel start = warm == null ? null : warm.on(used);
        Running running = engine.start(
                rows.on(used), FeaturePenalties.on(settings, used), new HeadStart(start, null, headStart.solved()));
        return new Running(
                running.solution().thenApply(found -> widened(found, used, rows.width())),
                running.trace(),
                running.cancel());
    }

    private static Solution widened(Solution found, int[] used, int width) {
        return found.with(
                found.linear().spread(used, width),
                new FeatureFacts(
                        Vectors.spread(found.features().means(), used, width),
                        Vectors.spread(found.spreads(), used, width),
                        Arrays.stream(found.features().unbounded())
                                .map(j -> used[j])
                                .toArray(),
                        null));
    }
}
