package dev.pawl.internal.problem;

import dev.pawl.internal.kernel.Vectors;
import java.util.Arrays;

/**
 * Σ wᵢ·ρᵢ·aᵢaᵢᵀ over the rows of a {@link Subframe}. With several classes ρᵢ is the Hessian of the row's loss, and
 * otherwise its {@link LossFunction#room}.
 *
 * @param matrix whole, over the subframe's coordinates
 * @param largest the largest size of each of its columns
 * @param mostRoom the largest ρᵢ
 */
public record FrameSums(double[] matrix, double[] largest, double mostRoom) {
    /** The sums over both sets of rows. */
    public FrameSums plus(FrameSums other) {
        double[] most = new double[largest.length];
        Arrays.setAll(most, j -> Math.max(largest[j], other.largest[j]));
        return new FrameSums(Vectors.plus(matrix, 1, other.matrix), most, Math.max(mostRoom, other.mostRoom));
    }
}
