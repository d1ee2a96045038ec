package dev.pawl.internal.path.columns;

import dev.pawl.internal.kernel.Cholesky;
import dev.pawl.internal.kernel.Vectors;

/** Anderson's extrapolation of an iteration that converges linearly. */
final class Anderson {
    private Anderson() {}

    /** The mix of the later iterates whose changes cancel best, where each coordinate has that weight. */
    static double[] mix(double[][] iterates, double[] weights) {
        int count = iterates.length - 1;
        double[][] changes = new double[count][];
        double[] products = new double[count * count];
        for (int a = 0; a < count; a++) {
            changes[a] = Vectors.plus(iterates[a + 1], -1, iterates[a]);
            double[] weighted = Vectors.times(changes[a], weights);
            for (int b = 0; b <= a; b++) {
                products[a * count + b] = Vectors.dot(weighted, changes[b]) * (a == b ? 1 + 1e-10 : 1);
            }
        }
        double[] mix = Cholesky.of(products, count, 1e-13).solve(Vectors.filled(count, 1));
        double[] jump = new double[weights.length];
        for (int a = 0; a < count; a++) {
            Vectors.add(mix[a] / Vectors.sum(mix), iterates[a + 1], jump);
        }
        return jump;
    }
}
