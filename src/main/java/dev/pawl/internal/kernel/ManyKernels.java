package dev.pawl.internal.kernel;

/**
 * The loops of a pass that serves many models at once, such as the folds of a cross-validation. The models lie side by
 * side: a matrix of them has one row for each column of the data, and in it one <em>lane</em> for each model. A number
 * of the data is then loaded once, and the vector lanes run across the models, which suits sparse rows as well as
 * dense.
 */
public interface ManyKernels {
    /** The lanes of a matrix are a multiple of this: three vectors of AVX2, which hold ten folds and the full fit. */
    int TILE = 12;

    /** SIMD where {@link Kernels#BEST} is. */
    ManyKernels BEST = KernelLoader.loadMany();

    /** The lanes that hold that many models. */
    static int lanes(int models) {
        return (models + TILE - 1) / TILE * TILE;
    }

    /** out[outAt + lane] = Σ values[k]·matrix[places[k]][lane], for k from {@code from} to below {@code to}. */
    void gather(int[] places, double[] values, int from, int to, Models matrix, double[] out, int outAt);

    /** matrix[places[k]][lane] += values[k]·factors[factorsAt + lane], for the same k. */
    void scatter(int[] places, double[] values, int from, int to, Models matrix, double[] factors, int factorsAt);

    /** out[outAt + lane] += Σ matrix[codes[k]][lane], for k from {@code from} to below {@code to}. */
    void addCoded(int[] codes, int from, int to, Models matrix, double[] out, int outAt);

    /** matrix[codes[k]][lane] += factors[factorsAt + lane], for the same k. */
    void addToCoded(int[] codes, int from, int to, Models matrix, double[] factors, int factorsAt);

    /** triangle[places[k]][places[l]][lane] += values[k]·values[l]·factors[row][lane], for l ≤ k below the count. */
    void addOuter(int[] places, double[] values, int count, Models factors, int row, double[][] triangle);

    /** out[i][lane] += Σ left(i, k)·right[k][lane], where out has the lanes of right. */
    void addProduct(Strided left, Models right, double[] out);

    /** out[i][lane] = scales[i]·table[picks[picksAt + i]][lane], for the first rows. */
    void pick(int[] picks, int picksAt, double[] scales, int rows, Models table, double[] out);

    /** sums[lane] += Σ left[i][lane]·right[i][lane], over the first rows. */
    void addDots(Models left, double[] right, int rows, double[] sums);

    /** A matrix, row after row, with a lane for each model. */
    record Models(double[] values, int lanes) {
        private static final int STRETCH = 256;

        /** Zeros, with that many rows and room for that many models. */
        public static Models zeros(int rows, int models) {
            int lanes = ManyKernels.lanes(models);
            return new Models(new double[Math.multiplyExact(rows, lanes)], lanes);
        }

        /** Copies the first places of a vector into one lane. */
        public void put(int lane, double[] vector, int count) {
            for (int i = 0, at = lane; i < count; i++, at += lanes) {
                values[at] = vector[i];
            }
        }

        /** Copies the first places of some vectors into the first lanes, a stretch that the cache holds at a time. */
        public void putAll(double[][] vectors, int count) {
            for (int from = 0; from < count; from += STRETCH) {
                for (int lane = 0; lane < vectors.length; lane++) {
                    copy(vectors[lane], from, 1, values, from * lanes + lane, lanes, Math.min(STRETCH, count - from));
                }
            }
        }

        /** The reverse. */
        public void takeAll(double[][] vectors, int count) {
            for (int from = 0; from < count; from += STRETCH) {
                for (int lane = 0; lane < vectors.length; lane++) {
                    copy(values, from * lanes + lane, lanes, vectors[lane], from, 1, Math.min(STRETCH, count - from));
                }
            }
        }

        private static void copy(
                double[] from, int fromAt, int fromStep, double[] to, int toAt, int toStep, int count) {
            for (int i = 0; i < count; i++) {
                to[toAt + i * toStep] = from[fromAt + i * fromStep];
            }
        }

        /** Copies the first rows of one lane into a vector. */
        public double[] take(int lane, double[] vector, int count) {
            for (int i = 0, at = lane; i < count; i++, at += lanes) {
                vector[i] = values[at];
            }
            return vector;
        }
    }

    /** A dense matrix whose entry (i, k) is values[at + i·rowStep + k·columnStep], so that it may be a transpose. */
    record Strided(double[] values, int at, int rows, int rowStep, int columns, int columnStep) {}
}
