package dev.pawl.internal.online;

import dev.pawl.api.Settings;
import dev.pawl.internal.model.Baseline;
import dev.pawl.internal.model.Scorer;
import dev.pawl.internal.problem.loss.LossFunction;
import dev.pawl.internal.problem.loss.Losses;
import dev.pawl.internal.problem.loss.Measure;
import java.util.Arrays;
import java.util.stream.Collectors;
import java.util.stream.IntStream;

/** The last rows that were scored before they were learnt from. A row that has left them leaves no trace. */
public final class RecentError {
    static final int ROWS = 1000;

    private LossFunction loss = Losses.of(Settings.builder().build());
    private final double[] losses = new double[ROWS];
    private final double[] targets = new double[ROWS];
    private final double[] offsets = new double[ROWS];
    private final Figures earlier;
    private long count;

    /** The loss's first measure on them, and that of the best constant for them. Both are NaN before the first row. */
    public record Figures(double error, double baseline) {
        /** Those of no rows. */
        public static final Figures NONE = new Figures(Double.NaN, Double.NaN);
    }

    /** Those figures stand until the first row. */
    RecentError(Figures earlier) {
        this.earlier = earlier;
    }

    /** Adds rows that a model with that loss has scored. */
    void add(Scorer.Scored scored, LossFunction modelLoss) {
        loss = modelLoss;
        for (int row = Math.max(0, scored.rows().rows() - ROWS);
                row < scored.rows().rows();
                row++) {
            double target = scored.rows().targets()[row];
            if (!Double.isNaN(target) && scored.rows().weight(row) > 0) {
                int at = (int) (count++ % ROWS);
                losses[at] = scored.loss(row, loss);
                targets[at] = target;
                offsets[at] = scored.rows().offset(row);
            }
        }
    }

    Figures figures() {
        int rows = (int) Math.min(count, ROWS);
        return rows == 0
                ? earlier
                : new Figures(
                        measure(Arrays.stream(losses, 0, rows)
                                .map(value -> value / rows)
                                .sum()),
                        measure(constantLoss(rows) / rows));
    }

    private double constantLoss(int rows) {
        if (loss.hasLabels()) {
            return Arrays.stream(targets, 0, rows)
                    .boxed()
                    .collect(Collectors.groupingBy(label -> label, Collectors.counting()))
                    .values()
                    .stream()
                    .mapToDouble(count -> (double) count * Math.log(rows / (double) count))
                    .sum();
        } else if (loss.hasLogLink()) {
            Baseline baseline = new Baseline(loss);
            double near = loss.bestConstant(Arrays.stream(targets, 0, rows).sum()
                    / Arrays.stream(offsets, 0, rows).map(Math::exp).sum());
            IntStream.range(0, rows).forEach(row -> baseline.add(near + offsets[row], offsets[row], targets[row], 1));
            return Double.isNaN(baseline.loss()) ? 0 : baseline.loss();
        }
        double share = loss.isOfResidual() ? 1 : 0;
        double constant = loss.bestConstant(IntStream.range(0, rows)
                        .mapToDouble(row -> targets[row] - share * offsets[row])
                        .sum()
                / rows);
        return IntStream.range(0, rows)
                .mapToDouble(row -> loss.value(constant + share * offsets[row], targets[row]))
                .sum();
    }

    private double measure(double meanLoss) {
        double error = Math.min(Double.MAX_VALUE, loss.errorPerLoss() * meanLoss);
        return loss.measures().get(0) == Measure.RMSE ? Math.sqrt(error) : error;
    }
}
