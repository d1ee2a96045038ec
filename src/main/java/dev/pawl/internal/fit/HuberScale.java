package dev.pawl.internal.fit;

import dev.pawl.api.Settings;
import dev.pawl.api.Solver;
import dev.pawl.internal.data.Block;
import dev.pawl.internal.data.RowCopier;
import dev.pawl.internal.data.Rows;
import dev.pawl.internal.data.Slice;
import dev.pawl.internal.kernel.Kernels;
import dev.pawl.internal.method.HeadStart;
import dev.pawl.internal.method.InlineRunner;
import dev.pawl.internal.method.Run;
import dev.pawl.internal.method.Tuning;
import dev.pawl.internal.plan.FitRuns;
import dev.pawl.internal.problem.LinearModel;
import dev.pawl.internal.problem.loss.Losses;
import dev.pawl.internal.setting.Setting;
import dev.pawl.internal.shard.Shard;
import dev.pawl.internal.wording.Words;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Comparator;
import java.util.List;
import java.util.function.IntPredicate;
import org.jspecify.annotations.Nullable;

/**
 * Finds where the Huber loss should turn linear: at 1.345 robust deviations of the residuals, which loses 5% of least
 * squares' efficiency on normal noise. The residuals are those of Huber fits to an even sample of the rows, under a
 * ridge that is faint on tall data and strong on wide. So the result does not depend on the user's penalty.
 */
public final class HuberScale {
    private static final double DEVIATIONS = 1.345;

    /** The median size of a standard normal number. */
    private static final double QUARTILE = 0.6744897501960817;

    private static final int MOST_ROWS = 20_000;
    private static final long MOST_NUMBERS = 2_000_000;
    private static final int MOST_ROUNDS = 30;

    private List<Block> sample = new ArrayList<>();
    private long seen;
    private long stride = 1;
    private long kept;
    private long stored;

    /** The settings with a delta from those rows, where they need one. */
    public static Settings filled(
            Settings settings, Rows rows, ModelOrigin origin, Tuning tuning, List<String> notices) {
        if (!Losses.lacksScale(settings)) {
            return settings;
        }
        HuberScale scale = new HuberScale();
        rows.blocks().forEach(scale::add);
        return scale.fill(settings, origin, tuning, notices);
    }

    /** A stride that leaves no fewer of that many rows, with that many numbers, than {@link #add} would. */
    public static long stride(long rows, long numbers) {
        return Long.highestOneBit(
                Math.max(1, Math.min(rows / 1000, Math.max(rows / MOST_ROWS, numbers / MOST_NUMBERS / 2))));
    }

    /** Takes every so many rows, and half as many whenever the sample grows too large. */
    public void add(Block block) {
        long first = seen;
        seen += block.rows();
        keep(block, row -> (first + row) % stride == 0);
        while (kept > MOST_ROWS || (stored > MOST_NUMBERS && kept > 1000)) {
            List<Block> all = sample;
            sample = new ArrayList<>();
            kept = 0;
            stored = 0;
            stride *= 2;
            long before = 0;
            for (Block part : all) {
                long at = before;
                keep(part, row -> (at + row) % 2 == 0);
                before += part.rows();
            }
        }
    }

    private void keep(Block block, IntPredicate chosen) {
        Block some = RowCopier.of(block).select(block, 0, block.rows(), chosen, column -> column);
        if (some.rows() > 0) {
            sample.add(some);
            kept += some.rows();
            stored += some.stored(0, some.rows());
        }
    }

    /** The settings with a delta from the sample. */
    public Settings fill(Settings settings, ModelOrigin origin, Tuning tuning, List<String> notices) {
        Rows given = new Rows(sample, origin.schema().width());
        Rows rows = settings.unitRows() ? given.unit() : given;
        double crowding = (origin.schema().width() + 1.0) / kept;
        Settings.Builder trial =
                origin
                        .resolved(Settings.builder()
                                .loss(settings.loss())
                                .intercept(settings.intercept())
                                .build())
                        .toBuilder()
                        .l2(crowding * crowding)
                        .solver(Solver.NEWTON)
                        .tol(1e-4)
                        .maxPasses(100);
        LinearModel model = new LinearModel(new double[rows.width()], 0);
        double delta = deviation(rows, new LinearModel(model.coefficients(), middle(rows, model, false)));
        for (int round = 0; round < MOST_ROUNDS && delta > 0; round++) {
            model = solve(rows, trial.huberDelta(delta).build(), round == 0 ? null : model, tuning);
            double before = delta;
            delta = Math.max(deviation(rows, model) / Math.sqrt(1 - Math.min(crowding, 0.5)), 1e-3 * before);
            if (delta > 0.95 * before) {
                break;
            }
        }
        double rounded = delta > 0
                ? new java.math.BigDecimal(delta)
                        .round(new java.math.MathContext(3))
                        .doubleValue()
                : 1;
        notices.add("the Huber loss turns linear at " + Words.number(rounded) + ", which is " + DEVIATIONS
                + " robust deviations of the residuals; set it with " + Setting.HUBER_DELTA);
        return settings.toBuilder().huberDelta(rounded).build();
    }

    private static double deviation(Rows rows, LinearModel model) {
        return DEVIATIONS * middle(rows, model, true) / QUARTILE;
    }

    /** The weighted median of the residuals or of their sizes. Where most sizes are 0, it is their mean. */
    private static double middle(Rows rows, LinearModel model, boolean sizes) {
        double[] x = Arrays.copyOf(model.coefficients(), Kernels.padded(rows.width() + 1));
        double[] margins = new double[Slice.MAX_ROWS];
        List<double[]> residuals = new ArrayList<>();
        for (Slice slice : rows.slices()) {
            slice.margins(x, model.intercept(), margins);
            for (int i = 0; i < slice.count(); i++) {
                double residual = slice.block().targets()[slice.from() + i] - margins[i];
                residuals.add(new double[] {
                    sizes ? Math.abs(residual) : residual, slice.block().weight(slice.from() + i)
                });
            }
        }
        residuals.sort(Comparator.comparingDouble(pair -> pair[0]));
        double total = residuals.stream().mapToDouble(pair -> pair[1]).sum();
        int at = 0;
        for (double below = residuals.get(0)[1];
                below < total / 2;
                below += residuals.get(at)[1]) {
            at++;
        }
        double median = residuals.get(at)[0];
        return median != 0 || !sizes
                ? median
                : residuals.stream().mapToDouble(pair -> pair[0] * pair[1]).sum() / total;
    }

    /** Newton steps on the caller's thread, as the sample is small. */
    private static LinearModel solve(Rows rows, Settings settings, @Nullable LinearModel start, Tuning tuning) {
        Shard shard = new Shard(rows.slices(), rows.width());
        Run run = FitRuns.of(settings, tuning, rows.width(), 1, new HeadStart(start, null), epoch -> {});
        return new InlineRunner(List.of(shard)).run(run).linear();
    }
}
