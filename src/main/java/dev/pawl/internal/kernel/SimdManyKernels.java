package dev.pawl.internal.kernel;

import static dev.pawl.internal.kernel.Lanes.SPECIES;
import static dev.pawl.internal.kernel.Lanes.all;
import static jdk.incubator.vector.DoubleVector.fromArray;

import jdk.incubator.vector.DoubleVector;

/** {@link ManyKernels} on three vectors at a time, which divide a tile. */
final class SimdManyKernels implements ManyKernels {
    private static final int ONE = Lanes.COUNT;
    private static final int TWO = 2 * ONE;
    private static final int THREE = 3 * ONE;

    @Override
    public void gather(int[] places, double[] values, int from, int to, Models matrix, double[] out, int outAt) {
        double[] x = matrix.values();
        int lanes = matrix.lanes();
        for (int lane = 0; lane < lanes; lane += THREE) {
            DoubleVector sum0 = all(0);
            DoubleVector sum1 = sum0;
            DoubleVector sum2 = sum0;
            for (int k = from; k < to; k++) {
                DoubleVector value = all(values[k]);
                int at = places[k] * lanes + lane;
                sum0 = fromArray(SPECIES, x, at).fma(value, sum0);
                sum1 = fromArray(SPECIES, x, at + ONE).fma(value, sum1);
                sum2 = fromArray(SPECIES, x, at + TWO).fma(value, sum2);
            }
            sum0.intoArray(out, outAt + lane);
            sum1.intoArray(out, outAt + lane + ONE);
            sum2.intoArray(out, outAt + lane + TWO);
        }
    }

    @Override
    public void scatter(
            int[] places, double[] values, int from, int to, Models matrix, double[] factors, int factorsAt) {
        double[] sums = matrix.values();
        int lanes = matrix.lanes();
        for (int lane = 0; lane < lanes; lane += THREE) {
            DoubleVector factor0 = fromArray(SPECIES, factors, factorsAt + lane);
            DoubleVector factor1 = fromArray(SPECIES, factors, factorsAt + lane + ONE);
            DoubleVector factor2 = fromArray(SPECIES, factors, factorsAt + lane + TWO);
            for (int k = from; k < to; k++) {
                DoubleVector value = all(values[k]);
                int at = places[k] * lanes + lane;
                factor0.fma(value, fromArray(SPECIES, sums, at)).intoArray(sums, at);
                factor1.fma(value, fromArray(SPECIES, sums, at + ONE)).intoArray(sums, at + ONE);
                factor2.fma(value, fromArray(SPECIES, sums, at + TWO)).intoArray(sums, at + TWO);
            }
        }
    }

    @Override
    public void addCoded(int[] codes, int from, int to, Models matrix, double[] out, int outAt) {
        double[] x = matrix.values();
        int lanes = matrix.lanes();
        for (int lane = 0; lane < lanes; lane += THREE) {
            DoubleVector sum0 = fromArray(SPECIES, out, outAt + lane);
            DoubleVector sum1 = fromArray(SPECIES, out, outAt + lane + ONE);
            DoubleVector sum2 = fromArray(SPECIES, out, outAt + lane + TWO);
            for (int k = from; k < to; k++) {
                int at = codes[k] * lanes + lane;
                sum0 = sum0.add(fromArray(SPECIES, x, at));
                sum1 = sum1.add(fromArray(SPECIES, x, at + ONE));
                sum2 = sum2.add(fromArray(SPECIES, x, at + TWO));
            }
            sum0.intoArray(out, outAt + lane);
            sum1.intoArray(out, outAt + lane + ONE);
            sum2.intoArray(out, outAt + lane + TWO);
        }
    }

    @Override
    public void addToCoded(int[] codes, int from, int to, Models matrix, double[] factors, int factorsAt) {
        double[] sums = matrix.values();
        int lanes = matrix.lanes();
        for (int lane = 0; lane < lanes; lane += THREE) {
            DoubleVector factor0 = fromArray(SPECIES, factors, factorsAt + lane);
            DoubleVector factor1 = fromArray(SPECIES, factors, factorsAt + lane + ONE);
            DoubleVector factor2 = fromArray(SPECIES, factors, factorsAt + lane + TWO);
            for (int k = from; k < to; k++) {
                int at = codes[k] * lanes + lane;
                factor0.add(fromArray(SPECIES, sums, at)).intoArray(sums, at);
                factor1.add(fromArray(SPECIES, sums, at + ONE)).intoArray(sums, at + ONE);
                factor2.add(fromArray(SPECIES, sums, at + TWO)).intoArray(sums, at + TWO);
            }
        }
    }

    @Override
    public void addOuter(int[] places, double[] values, int count, Models factors, int row, double[][] triangle) {
        int lanes = factors.lanes();
        for (int lane = 0; lane < lanes; lane += THREE) {
            DoubleVector factor0 = fromArray(SPECIES, factors.values(), row * lanes + lane);
            DoubleVector factor1 = fromArray(SPECIES, factors.values(), row * lanes + lane + ONE);
            DoubleVector factor2 = fromArray(SPECIES, factors.values(), row * lanes + lane + TWO);
            for (int k = 0; k < count; k++) {
                double[] sums = triangle[places[k]];
                double outer = values[k];
                for (int l = 0; l <= k; l++) {
                    DoubleVector value = all(outer * values[l]);
                    int at = places[l] * lanes + lane;
                    factor0.fma(value, fromArray(SPECIES, sums, at)).intoArray(sums, at);
                    factor1.fma(value, fromArray(SPECIES, sums, at + ONE)).intoArray(sums, at + ONE);
                    factor2.fma(value, fromArray(SPECIES, sums, at + TWO)).intoArray(sums, at + TWO);
                }
            }
        }
    }

    @Override
    public void pick(int[] picks, int picksAt, double[] scales, int rows, Models table, double[] out) {
        double[] x = table.values();
        int lanes = table.lanes();
        for (int lane = 0; lane < lanes; lane += THREE) {
            for (int i = 0, to = lane; i < rows; i++, to += lanes) {
                DoubleVector scale = all(scales[i]);
                int at = picks[picksAt + i] * lanes + lane;
                fromArray(SPECIES, x, at).mul(scale).intoArray(out, to);
                fromArray(SPECIES, x, at + ONE).mul(scale).intoArray(out, to + ONE);
                fromArray(SPECIES, x, at + TWO).mul(scale).intoArray(out, to + TWO);
            }
        }
    }

    @Override
    public void addDots(Models left, double[] right, int rows, double[] sums) {
        double[] x = left.values();
        int lanes = left.lanes();
        for (int lane = 0; lane < lanes; lane += THREE) {
            DoubleVector sum0 = all(0);
            DoubleVector sum1 = sum0;
            DoubleVector sum2 = sum0;
            for (int i = 0, at = lane; i < rows; i++, at += lanes) {
                sum0 = fromArray(SPECIES, x, at).fma(fromArray(SPECIES, right, at), sum0);
                sum1 = fromArray(SPECIES, x, at + ONE).fma(fromArray(SPECIES, right, at + ONE), sum1);
                sum2 = fromArray(SPECIES, x, at + TWO).fma(fromArray(SPECIES, right, at + TWO), sum2);
            }
            sum0.add(fromArray(SPECIES, sums, lane)).intoArray(sums, lane);
            sum1.add(fromArray(SPECIES, sums, lane + ONE)).intoArray(sums, lane + ONE);
            sum2.add(fromArray(SPECIES, sums, lane + TWO)).intoArray(sums, lane + TWO);
        }
    }

    @Override
    public void addProduct(Strided left, Models right, double[] out) {
        for (int lane = 0; lane < right.lanes(); lane += THREE) {
            for (int i = 0; i < left.rows(); i += 3) {
                addThreeRows(left, i, right, lane, out);
            }
        }
    }

    /** Nine sums hide the latency of the FMA. Past the last row it repeats that row. */
    private static void addThreeRows(Strided left, int row, Models right, int lane, double[] out) {
        double[] values = left.values();
        double[] x = right.values();
        int lanes = right.lanes();
        int more = left.rows() - 1 - row;
        int second = Math.min(1, more) * left.rowStep();
        int third = Math.min(2, more) * left.rowStep();
        int step = left.columnStep();
        DoubleVector a0 = all(0);
        DoubleVector a1 = a0;
        DoubleVector a2 = a0;
        DoubleVector b0 = a0;
        DoubleVector b1 = a0;
        DoubleVector b2 = a0;
        DoubleVector c0 = a0;
        DoubleVector c1 = a0;
        DoubleVector c2 = a0;
        int place = left.at() + row * left.rowStep();
        for (int k = left.columns(), at = lane; k > 0; k--, at += lanes, place += step) {
            DoubleVector v0 = fromArray(SPECIES, x, at);
            DoubleVector v1 = fromArray(SPECIES, x, at + ONE);
            DoubleVector v2 = fromArray(SPECIES, x, at + TWO);
            DoubleVector factor = all(values[place]);
            a0 = v0.fma(factor, a0);
            a1 = v1.fma(factor, a1);
            a2 = v2.fma(factor, a2);
            factor = all(values[place + second]);
            b0 = v0.fma(factor, b0);
            b1 = v1.fma(factor, b1);
            b2 = v2.fma(factor, b2);
            factor = all(values[place + third]);
            c0 = v0.fma(factor, c0);
            c1 = v1.fma(factor, c1);
            c2 = v2.fma(factor, c2);
        }
        // All three rows are loaded before any is stored, so a repeated row is added once.
        int first = row * lanes + lane;
        int middle = first + Math.min(1, more) * lanes;
        int last = first + Math.min(2, more) * lanes;
        a0 = a0.add(fromArray(SPECIES, out, first));
        a1 = a1.add(fromArray(SPECIES, out, first + ONE));
        a2 = a2.add(fromArray(SPECIES, out, first + TWO));
        b0 = b0.add(fromArray(SPECIES, out, middle));
        b1 = b1.add(fromArray(SPECIES, out, middle + ONE));
        b2 = b2.add(fromArray(SPECIES, out, middle + TWO));
        c0.add(fromArray(SPECIES, out, last)).intoArray(out, last);
        c1.add(fromArray(SPECIES, out, last + ONE)).intoArray(out, last + ONE);
        c2.add(fromArray(SPECIES, out, last + TWO)).intoArray(out, last + TWO);
        b0.intoArray(out, middle);
        b1.intoArray(out, middle + ONE);
        b2.intoArray(out, middle + TWO);
        a0.intoArray(out, first);
        a1.intoArray(out, first + ONE);
        a2.intoArray(out, first + TWO);
    }
}
