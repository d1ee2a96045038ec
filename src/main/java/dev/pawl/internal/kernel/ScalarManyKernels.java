package dev.pawl.internal.kernel;

import java.util.Arrays;

/** The plain twin of {@link SimdManyKernels}. */
final class ScalarManyKernels implements ManyKernels {
    @Override
    public void gather(int[] places, double[] values, int from, int to, Models matrix, double[] out, int outAt) {
        Arrays.fill(out, outAt, outAt + matrix.lanes(), 0);
        for (int k = from; k < to; k++) {
            add(values[k], matrix.values(), places[k] * matrix.lanes(), out, outAt, matrix.lanes());
        }
    }

    @Override
    public void scatter(
            int[] places, double[] values, int from, int to, Models matrix, double[] factors, int factorsAt) {
        for (int k = from; k < to; k++) {
            add(values[k], factors, factorsAt, matrix.values(), places[k] * matrix.lanes(), matrix.lanes());
        }
    }

    @Override
    public void addCoded(int[] codes, int from, int to, Models matrix, double[] out, int outAt) {
        for (int k = from; k < to; k++) {
            add(1, matrix.values(), codes[k] * matrix.lanes(), out, outAt, matrix.lanes());
        }
    }

    @Override
    public void addToCoded(int[] codes, int from, int to, Models matrix, double[] factors, int factorsAt) {
        for (int k = from; k < to; k++) {
            add(1, factors, factorsAt, matrix.values(), codes[k] * matrix.lanes(), matrix.lanes());
        }
    }

    @Override
    public void addOuter(int[] places, double[] values, int count, Models factors, int row, double[][] triangle) {
        int lanes = factors.lanes();
        for (int k = 0; k < count; k++) {
            for (int l = 0; l <= k; l++) {
                add(
                        values[k] * values[l],
                        factors.values(),
                        row * lanes,
                        triangle[places[k]],
                        places[l] * lanes,
                        lanes);
            }
        }
    }

    @Override
    public void addProduct(Strided left, Models right, double[] out) {
        int lanes = right.lanes();
        for (int i = 0; i < left.rows(); i++) {
            for (int k = 0; k < left.columns(); k++) {
                double value = left.values()[left.at() + i * left.rowStep() + k * left.columnStep()];
                add(value, right.values(), k * lanes, out, i * lanes, lanes);
            }
        }
    }

    @Override
    public void pick(int[] picks, int picksAt, double[] scales, int rows, Models table, double[] out) {
        int lanes = table.lanes();
        Arrays.fill(out, 0, rows * lanes, 0);
        for (int i = 0; i < rows; i++) {
            add(scales[i], table.values(), picks[picksAt + i] * lanes, out, i * lanes, lanes);
        }
    }

    @Override
    public void addDots(Models left, double[] right, int rows, double[] sums) {
        for (int at = 0; at < rows * left.lanes(); at += left.lanes()) {
            for (int lane = 0; lane < left.lanes(); lane++) {
                sums[lane] += left.values()[at + lane] * right[at + lane];
            }
        }
    }

    private static void add(double factor, double[] from, int fromAt, double[] to, int toAt, int lanes) {
        for (int lane = 0; lane < lanes; lane++) {
            to[toAt + lane] += factor * from[fromAt + lane];
        }
    }
}
