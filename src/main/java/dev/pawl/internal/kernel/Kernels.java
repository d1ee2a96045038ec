package dev.pawl.internal.kernel;

/**
 * The loops that a fit spends its time in. {@link #BEST} is chosen once.
 *
 * <p>Kernels run whole vector lanes and never a scalar tail, because rows are often only two or three lanes long. So
 * an array that is called <em>padded</em> here has room up to {@link #padded} of its length, and a matrix has {@link
 * #PAD} finite numbers after its last row. Matrices are row-major.
 */
public interface Kernels {
    /** A multiple of the doubles in a vector. Stored blocks of rows have this padding too. */
    int PAD = 8;

    /** Where {@link #exp} stops growing, so that its square stays finite. */
    double HIGHEST_POWER = 350;

    /** The SIMD kernels where the JVM has the vector module, and the scalar ones otherwise. */
    Kernels BEST = KernelLoader.load();

    /** The length rounded up to whole vectors. */
    static int padded(int length) {
        return (length + PAD - 1) / PAD * PAD;
    }

    /** The row length that {@link #addGram} needs: whole tiles of three vectors. */
    static int tiled(int length) {
        return ManyKernels.lanes(length);
    }

    /** Either "simd" or "scalar". */
    String name();

    /** Σ a[i]·b[i]. Needs no padding. */
    double dot(double[] a, int aAt, double[] b, int bAt, int length);

    /** y += factor·a. Needs no padding. */
    void axpy(double factor, double[] a, int aAt, double[] y, int yAt, int length);

    /** out[i] = rowᵢ·x for count rows that start at {@code at}; x is padded. */
    void multiply(double[] rows, int at, int width, int count, double[] x, double[] out);

    /** out += Σ factors[i]·rowᵢ; out is padded. */
    void addRows(double[] rows, int at, int width, int count, double[] factors, double[] out);

    /**
     * Over the non-zeros of each column, with v = value − shift: adds Σ weights[i] to sums[0], Σ weights[i]·v to
     * sums[1] and Σ weights[i]·v² to sums[2]. These and the shift are padded.
     */
    void addMoments(double[] rows, int at, int width, int count, double[] weights, double[] shift, double[][] sums);

    /** out = row∘factor + offset for the first {@code width} places, and offset for the rest of its length. */
    void affine(double[] row, int at, int width, double[] factor, double[] offset, double[] out, int outAt);

    /** ‖row∘factor + offset‖² − ‖offset‖² over the first {@code width} places; factor and offset are padded. */
    double squaredNorm(double[] row, int at, int width, double[] factor, double[] offset);

    /**
     * Adds PᵀP to the lower triangle of gram, for a panel P of count rows. Rows of both are {@link #tiled} of width
     * long, and gram has that many rows. Places above the diagonal may change too.
     */
    void addGram(double[] panel, int width, int count, double[] gram);

    /** values[i] = log(1 + exp(t[i])) and slopes[i] = 1/(1 + exp(−t[i])); all three are padded. */
    void softplus(double[] t, int count, double[] values, double[] slopes);

    /**
     * One fused proximal step, x ← shrink∘soft(x + momentum·(x − previous) − factor·row − drift, threshold).
     *
     * @return the product of the new x with the row at {@code nextAt}, which the next step needs first
     */
    double step(StepState state, double factor, double[] rows, int at, int nextAt);

    /** out[i] = exp(t[i]). All three are padded, and t may be either of the others. */
    void exp(double[] t, int count, double[] out, double[] scratch);
}
