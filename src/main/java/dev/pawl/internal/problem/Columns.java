package dev.pawl.internal.problem;

import dev.pawl.internal.data.Moments;
import dev.pawl.internal.kernel.Vectors;
import dev.pawl.internal.wording.InputFault;
import java.util.stream.IntStream;

/**
 * What is known of the columns before a method starts.
 *
 * @param moments of the rows as the workers hold them
 * @param offset what the workers have subtracted from each column, because it lay far from zero
 * @param classWeights where a row has a margin for each class, the weight of each; otherwise empty
 */
public record Columns(Moments moments, double[] offset, double[] classWeights) {
    /** Rows with fewer non-zeros than this share of the columns are stepped through by their non-zeros. */
    private static final double SPARSE_SHARE = 0.1;

    /** A sparse step centres the columns that this share of the rows store, which at most quadruples its cost. */
    private static final double FREQUENT = 0.25;

    /** Columns that the workers hold as they were read. */
    public Columns(Moments moments) {
        this(moments, Vectors.isZero(moments.shift()) ? moments.shift() : new double[moments.width() + 1]);
    }

    /** Columns of rows that have one margin. */
    public Columns(Moments moments, double[] offset) {
        this(moments, offset, new double[0]);
    }

    /** The margins of a row. */
    public int classes() {
        return Math.max(1, classWeights.length);
    }

    /** The number of columns. */
    public int width() {
        return moments.width();
    }

    /** The mean count of stored numbers in a row. */
    public double storedPerRow() {
        return (double) moments.stored() / moments.rows();
    }

    /** Whether a step on the non-zeros of a row is cheaper than a SIMD step on all columns. */
    public boolean isSparse() {
        return isSparse(storedPerRow(), width());
    }

    /** The same for rows that store that many numbers each. */
    public static boolean isSparse(double stored, int width) {
        return stored + 8 < SPARSE_SHARE * width;
    }

    /** Whether so many rows store a column that every sparse step may as well touch it. */
    public boolean isFrequent(int column) {
        return moments.present()[column] >= FREQUENT * moments.weight();
    }

    /** The {@link #spread} of every column. */
    public double[] spreads(boolean intercept) {
        return IntStream.range(0, width())
                .mapToDouble(column -> spread(column, intercept))
                .toArray();
    }

    /** The standard deviation; the root mean square without an intercept; 0 for a column that says nothing. */
    public double spread(int column, boolean intercept) {
        if (intercept) {
            return moments.isConstant(column) ? 0 : Math.sqrt(moments.variance(column));
        }
        return Math.sqrt(moments.meanSquare(column, 0));
    }

    /** The moments, unless they show that the rows cannot be solved. */
    public static Moments checked(Moments moments) {
        if (!(moments.weight() > 0)) {
            throw new Weightless();
        }
        for (int j = 0; j <= moments.width(); j++) {
            if (!Double.isFinite(moments.squares()[j])) {
                String what = j == moments.width() ? "the target" : "feature " + (j + 1);
                throw new InputFault("the squares of " + what + " overflow when summed; divide it by a power of ten");
            }
        }
        return moments;
    }

    /** No row has any weight. */
    public static final class Weightless extends InputFault {
        private static final long serialVersionUID = 1L;

        Weightless() {
            super("there is no row with a weight above 0; give at least one");
        }
    }
}
