package dev.pawl.internal.shard.step;

import dev.pawl.internal.data.Slice;
import dev.pawl.internal.kernel.Vectors;
import dev.pawl.internal.problem.Problem;
import dev.pawl.internal.shard.Shard;
import java.util.List;
import java.util.SplittableRandom;

/**
 * How many neighbouring rows may be drawn together. A run of them costs one wait for memory, but where neighbours are
 * alike, as in a sorted file or a time series, it also tells little more than one row does.
 */
final class Likeness {
    private static final int LONGEST = 8;

    /** By how much a run may raise the variance of the steps. */
    private static final double ALLOWED = 0.3;

    private static final int PAIRS = 512;

    /** Rows that take fewer numbers stay in the cache, and longer rows are runs already. */
    private static final long FEWEST_NUMBERS = 1 << 19;

    private static final int LONGEST_ROW = 64;

    private Likeness() {}

    /** The noise of a step goes with aaᵀ, so two rows are alike by the square of their cosine. */
    static int runLength(Shard shard) {
        Problem problem = shard.problem();
        double stored = problem.columns().storedPerRow();
        if (stored * shard.rows() < FEWEST_NUMBERS
                || stored > LONGEST_ROW
                || problem.columns().isSparse()) {
            return 1;
        }
        double[] factor = problem.scaling().paddedFactor();
        double[] offset = problem.scaling().paddedOffset();
        double[][] rows = new double[3][offset.length];
        List<Slice> slices = shard.slices();
        SplittableRandom random = new SplittableRandom(0);
        double near = 0;
        double far = 0;
        for (int pair = 0; pair < PAIRS; pair++) {
            Slice slice = slices.get(random.nextInt(slices.size()));
            int row = random.nextInt(slice.count());
            int neighbour = (row + 1 + pair % 3) % slice.count();
            slice.block().affine(slice.from() + row, factor, offset, rows[pair & 1], 0);
            slice.block().affine(slice.from() + neighbour, factor, offset, rows[2], 0);
            near += squaredCosine(rows[pair & 1], rows[2]) / PAIRS;
            far += squaredCosine(rows[1 - (pair & 1)], rows[2]) / PAIRS;
        }
        return runLength(Math.max(near - far, 0) / (1 - far));
    }

    /** The longest run whose members may have that correlation. */
    static int runLength(double correlation) {
        return correlation >= 0 ? (int) Math.min(LONGEST, 1 + ALLOWED / correlation) : 1;
    }

    private static double squaredCosine(double[] a, double[] b) {
        double product = Vectors.dot(a, b);
        return product == 0 ? 0 : product * product / (Vectors.dot(a, a) * Vectors.dot(b, b));
    }
}
