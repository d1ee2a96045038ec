package dev.pawl.internal.shard.diagnostic;

import dev.pawl.internal.data.Slice;
import dev.pawl.internal.problem.LinearModel;
import dev.pawl.internal.problem.loss.LossFunction;
import dev.pawl.internal.shard.ClassMargins;
import dev.pawl.internal.shard.Shard;
import dev.pawl.internal.shard.Task;

/** How far a step moves the margins: the most for any row, and then the most that works against a row's loss. */
public record MeasureStep(LossFunction function, LinearModel step) implements Task<double[]> {
    @Override
    public double[] run(Shard shard) {

        if (step.classes() > 1) {
            return ofClasses(shard);
        }
        double[] changes = new double[Slice.MAX_ROWS];
        double[] most = new double[2];
        for (Slice slice : shard.slices()) {
            slice.margins(step.coefficients(), step.intercept(), changes);
            for (int i = 0; i < slice.count(); i++) {
                if (slice.block().weight(slice.from() + i) > 0) {
                    most[0] = Math.max(most[0], Math.abs(changes[i]));
                    most[1] = Math.max(
                            most[1], function.resistance(slice.block().targets()[slice.from() + i], changes[i]));
                }
            }
        }
        return most;
    }

    @Override
    public double[] merge(double[] first, double[] second) {
        return new double[] {Math.max(first[0], second[0]), Math.max(first[1], second[1])};
    }

    /** With several classes, a row's loss goes by how each margin moves against that of its label. */
    private double[] ofClasses(Shard shard) {
        ClassMargins margins = new ClassMargins(step);
        double[] most = new double[2];
        for (Slice slice : shard.slices()) {
            double[] changes = margins.of(slice);
            for (int i = 0, at = 0; i < slice.count(); i++, at += margins.lanes()) {
                double ofLabel = changes[at + (int) slice.block().targets()[slice.from() + i]];
                for (int k = 0; k < step.classes() && slice.block().weight(slice.from() + i) > 0; k++) {
                    most[0] = Math.max(most[0], Math.abs(changes[at + k] - ofLabel));
                    most[1] = Math.max(most[1], changes[at + k] - ofLabel);
                }
            }
        }
        return most;
    }
}
