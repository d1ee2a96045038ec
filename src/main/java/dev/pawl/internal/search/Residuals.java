package dev.pawl.internal.search;

import dev.pawl.internal.data.Block;
import dev.pawl.internal.data.Rows;
import dev.pawl.internal.kernel.Vectors;
import dev.pawl.internal.shard.Anchor;
import dev.pawl.internal.shard.LossTable;
import dev.pawl.internal.shard.Shard;
import java.util.Arrays;
import java.util.List;

/** For each class and row, the first and second derivative of its weighted loss under a model. */
record Residuals(double[][] slopes, double[][] curvatures) {
    static Residuals of(Block block, int width, Anchor model) {
        LossTable table = new Shard(new Rows(List.of(block), width).slices(), width).table(model);
        int classes = model.linear().classes();
        double[][] slopes = new double[classes][block.rows()];
        double[][] curvatures = new double[classes][block.rows()];
        for (int row = 0; row < block.rows(); row++) {
            for (int k = 0; k < classes; k++) {
                double slope = table.derivatives()[row * classes + k];
                double curvature = classes > 1
                        ? Math.abs(slope) * (1 - Math.abs(slope))
                        : model.loss().isQuadratic() ? 1 : table.curvatures()[row];
                slopes[k][row] = block.weight(row) * slope;
                curvatures[k][row] = block.weight(row) * curvature;
            }
        }
        return new Residuals(slopes, curvatures);
    }

    /** Σ slope², over all classes. */
    double squares() {
        return Arrays.stream(slopes).mapToDouble(of -> Vectors.dot(of, of)).sum();
    }

    /** Σ curvature. */
    double curvature() {
        return Arrays.stream(curvatures).mapToDouble(Vectors::sum).sum();
    }
}
