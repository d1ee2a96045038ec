package dev.pawl.internal.kernel;

import static dev.pawl.internal.kernel.Lanes.COUNT;
import static dev.pawl.internal.kernel.Lanes.SPECIES;
import static dev.pawl.internal.kernel.Lanes.addInto;
import static dev.pawl.internal.kernel.Lanes.all;
import static dev.pawl.internal.kernel.Lanes.first;
import static jdk.incubator.vector.DoubleVector.fromArray;

import jdk.incubator.vector.DoubleVector;

/**
 * The kernels on the Vector API. Each hot method is small and is called often, so that C2 compiles it within
 * milliseconds: until then every vector is an object on the heap.
 */
final class SimdKernels implements Kernels {
    /** Columns of the Gram matrix that one tile covers, as three vectors. */
    private static final int TILE = 3 * COUNT;

    SimdKernels() {
        if (COUNT < 2) {
            throw new IllegalStateException("this processor has no vectors of doubles");
        }
    }

    @Override
    public String name() {
        return "simd";
    }

    @Override
    public double dot(double[] a, int aAt, double[] b, int bAt, int length) {
        DoubleVector even = all(0);
        DoubleVector odd = even;
        int i = 0;
        for (; i <= length - 2 * COUNT; i += 2 * COUNT) {
            even = fromArray(SPECIES, a, aAt + i).fma(fromArray(SPECIES, b, bAt + i), even);
            odd = fromArray(SPECIES, a, aAt + i + COUNT).fma(fromArray(SPECIES, b, bAt + i + COUNT), odd);
        }
        double sum = Lanes.sum(even.add(odd));
        for (; i < length; i++) {
            sum += a[aAt + i] * b[bAt + i];
        }
        return sum;
    }

    @Override
    public void axpy(double factor, double[] a, int aAt, double[] y, int yAt, int length) {
        DoubleVector scale = all(factor);
        int i = 0;
        for (; i <= length - COUNT; i += COUNT) {
            fromArray(SPECIES, a, aAt + i)
                    .fma(scale, fromArray(SPECIES, y, yAt + i))
                    .intoArray(y, yAt + i);
        }
        for (; i < length; i++) {
            y[yAt + i] += factor * a[aAt + i];
        }
    }

    @Override
    public void multiply(double[] rows, int at, int width, int count, double[] x, double[] out) {
        int i = 0;
        for (; width > 0 && i + 4 <= count; i += 4) {
            fourRowsTimes(rows, at + i * width, width, x, out, i);
        }
        for (; i < count; i++) {
            out[i] = width == 0 ? 0 : rowTimes(rows, at + i * width, width, x);
        }
    }

    /** Four rows share each load of x, and hide the latency of each other's FMA. */
    private static void fourRowsTimes(double[] rows, int at, int width, double[] x, double[] out, int outAt) {
        int last = (width - 1) / COUNT * COUNT;
        DoubleVector tail = fromArray(SPECIES, x, last).mul(first(width - last));
        DoubleVector sum0 = tail.mul(fromArray(SPECIES, rows, at + last));
        DoubleVector sum1 = tail.mul(fromArray(SPECIES, rows, at + width + last));
        DoubleVector sum2 = tail.mul(fromArray(SPECIES, rows, at + 2 * width + last));
        DoubleVector sum3 = tail.mul(fromArray(SPECIES, rows, at + 3 * width + last));
        for (int j = 0; j < last; j += COUNT) {
            DoubleVector part = fromArray(SPECIES, x, j);
            sum0 = fromArray(SPECIES, rows, at + j).fma(part, sum0);
            sum1 = fromArray(SPECIES, rows, at + width + j).fma(part, sum1);
            sum2 = fromArray(SPECIES, rows, at + 2 * width + j).fma(part, sum2);
            sum3 = fromArray(SPECIES, rows, at + 3 * width + j).fma(part, sum3);
        }
        out[outAt] = Lanes.sum(sum0);
        out[outAt + 1] = Lanes.sum(sum1);
        out[outAt + 2] = Lanes.sum(sum2);
        out[outAt + 3] = Lanes.sum(sum3);
    }

    private static double rowTimes(double[] rows, int at, int width, double[] x) {
        int last = (width - 1) / COUNT * COUNT;
        DoubleVector sum =
                fromArray(SPECIES, x, last).mul(first(width - last)).mul(fromArray(SPECIES, rows, at + last));
        for (int j = 0; j < last; j += COUNT) {
            sum = fromArray(SPECIES, rows, at + j).fma(fromArray(SPECIES, x, j), sum);
        }
        return Lanes.sum(sum);
    }

    @Override
    public void addRows(double[] rows, int at, int width, int count, double[] factors, double[] out) {
        int i = 0;
        for (; width > 0 && i + 4 <= count; i += 4) {
            addFourRows(rows, at + i * width, width, factors, i, out);
        }
        for (; i < count; i++) {
            axpy(factors[i], rows, at + i * width, out, 0, width);
        }
    }

    /** Four rows share each load and store of the sums, and are read in the order in which they lie. */
    private static void addFourRows(double[] rows, int at, int width, double[] factors, int row, double[] out) {
        DoubleVector factor0 = all(factors[row]);
        DoubleVector factor1 = all(factors[row + 1]);
        DoubleVector factor2 = all(factors[row + 2]);
        DoubleVector factor3 = all(factors[row + 3]);
        for (int j = 0; j < width; j += COUNT) {
            DoubleVector sum = fromArray(SPECIES, rows, at + j).mul(factor0);
            sum = fromArray(SPECIES, rows, at + width + j).fma(factor1, sum);
            sum = fromArray(SPECIES, rows, at + 2 * width + j).fma(factor2, sum);
            sum = fromArray(SPECIES, rows, at + 3 * width + j).fma(factor3, sum);
            sum.fma(first(width - j), fromArray(SPECIES, out, j)).intoArray(out, j);
        }
    }

    @Override
    public void addMoments(
            double[] rows, int at, int width, int count, double[] weights, double[] shift, double[][] sums) {
        for (int j = 0; j < width; j += COUNT) {
            addColumnMoments(rows, at, width, count, weights, shift, sums, j);
        }
    }

    private static void addColumnMoments(
            double[] rows, int at, int width, int count, double[] weights, double[] shift, double[][] sums, int j) {
        DoubleVector zero = all(0);
        DoubleVector wanted = first(width - j);
        DoubleVector centre = fromArray(SPECIES, shift, j);
        DoubleVector present = zero;
        DoubleVector sum = zero;
        DoubleVector squares = zero;
        for (int i = 0, place = at + j; i < count; i++, place += width) {
            DoubleVector value = fromArray(SPECIES, rows, place).mul(wanted);
            DoubleVector weight = all(weights[i]).blend(zero, value.eq(zero));
            DoubleVector away = value.sub(centre);
            DoubleVector weighted = weight.mul(away);
            present = present.add(weight);
            sum = sum.add(weighted);
            squares = weighted.fma(away, squares);
        }
        present.add(fromArray(SPECIES, sums[0], j)).intoArray(sums[0], j);
        sum.add(fromArray(SPECIES, sums[1], j)).intoArray(sums[1], j);
        squares.add(fromArray(SPECIES, sums[2], j)).intoArray(sums[2], j);
    }

    @Override
    public void affine(double[] row, int at, int width, double[] factor, double[] offset, double[] out, int outAt) {
        int j = 0;
        for (; j < width; j += COUNT) {
            fromArray(SPECIES, row, at + j)
                    .mul(first(width - j))
                    .fma(fromArray(SPECIES, factor, j), fromArray(SPECIES, offset, j))
                    .intoArray(out, outAt + j);
        }
        for (; j < offset.length; j += COUNT) {
            fromArray(SPECIES, offset, j).intoArray(out, outAt + j);
        }
    }

    @Override
    public double squaredNorm(double[] row, int at, int width, double[] factor, double[] offset) {
        DoubleVector sum = all(0);
        for (int j = 0; j < width; j += COUNT) {
            DoubleVector scaled =
                    fromArray(SPECIES, row, at + j).mul(first(width - j)).mul(fromArray(SPECIES, factor, j));
            sum = scaled.fma(fromArray(SPECIES, offset, j).fma(all(2), scaled), sum);
        }
        return Lanes.sum(sum);
    }

    @Override
    public void addGram(double[] panel, int width, int count, double[] gram) {
        int stride = Kernels.tiled(width);
        // In a panel of sparse rows, many columns are all zeros. A bit for each of the first groups of four says so.
        long empty = 0;
        for (int group = 0; group < Long.SIZE && 4 * group < width; group++) {
            empty |= areZero(panel, stride, count, 4 * group) ? 1L << group : 0;
        }
        for (int column = 0; column < width; column += TILE) {
            for (int row = column / 4 * 4; row < width; row += 4) {
                if (row >= 4 * Long.SIZE || (empty >>> (row / 4) & 1) == 0) {
                    addTile(panel, stride, count, row, column, gram);
                }
            }
        }
    }

    private static boolean areZero(double[] panel, int stride, int count, int column) {
        for (int i = 0, at = column; i < count; i++, at += stride) {
            if (Math.abs(panel[at]) + Math.abs(panel[at + 1]) + (Math.abs(panel[at + 2]) + Math.abs(panel[at + 3]))
                    > 0) {
                return false;
            }
        }
        return true;
    }

    /** Four rows by three vectors: twelve sums and their operands fill the sixteen registers of AVX2. */
    private static void addTile(double[] panel, int stride, int count, int row, int column, double[] gram) {
        DoubleVector a0 = all(0);
        DoubleVector a1 = a0;
        DoubleVector a2 = a0;
        DoubleVector b0 = a0;
        DoubleVector b1 = a0;
        DoubleVector b2 = a0;
        DoubleVector c0 = a0;
        DoubleVector c1 = a0;
        DoubleVector c2 = a0;
        DoubleVector d0 = a0;
        DoubleVector d1 = a0;
        DoubleVector d2 = a0;
        for (int i = 0, at = 0; i < count; i++, at += stride) {
            DoubleVector v0 = fromArray(SPECIES, panel, at + column);
            DoubleVector v1 = fromArray(SPECIES, panel, at + column + COUNT);
            DoubleVector v2 = fromArray(SPECIES, panel, at + column + 2 * COUNT);
            DoubleVector factor = all(panel[at + row]);
            a0 = v0.fma(factor, a0);
            a1 = v1.fma(factor, a1);
            a2 = v2.fma(factor, a2);
            factor = all(panel[at + row + 1]);
            b0 = v0.fma(factor, b0);
            b1 = v1.fma(factor, b1);
            b2 = v2.fma(factor, b2);
            factor = all(panel[at + row + 2]);
            c0 = v0.fma(factor, c0);
            c1 = v1.fma(factor, c1);
            c2 = v2.fma(factor, c2);
            factor = all(panel[at + row + 3]);
            d0 = v0.fma(factor, d0);
            d1 = v1.fma(factor, d1);
            d2 = v2.fma(factor, d2);
        }
        int at = row * stride + column;
        addInto(a0, a1, a2, gram, at);
        addInto(b0, b1, b2, gram, at + stride);
        addInto(c0, c1, c2, gram, at + 2 * stride);
        addInto(d0, d1, d2, gram, at + 3 * stride);
    }

    @Override
    public void softplus(double[] t, int count, double[] values, double[] slopes) {
        SimdSoftplus.exponential(t, count, 0, slopes, values);
        SimdSoftplus.scale(slopes, values, count);
        SimdSoftplus.finish(t, count, values, slopes);
    }

    @Override
    public double step(StepState state, double factor, double[] rows, int at, int nextAt) {
        double[] x = state.x;
        DoubleVector momentum = all(state.momentum);
        DoubleVector pull = all(-factor);
        DoubleVector half = all(0.5);
        DoubleVector next = all(0);
        for (int j = 0; j < x.length; j += COUNT) {
            DoubleVector old = fromArray(SPECIES, x, j);
            DoubleVector carried = old.sub(fromArray(SPECIES, state.previous, j))
                    .fma(momentum, old.sub(fromArray(SPECIES, state.drift, j)));
            DoubleVector moved = fromArray(SPECIES, rows, at + j).fma(pull, carried);
            DoubleVector threshold = fromArray(SPECIES, state.threshold, j);
            DoubleVector above = moved.sub(threshold);
            DoubleVector below = moved.add(threshold);
            DoubleVector fresh = above.add(above.abs())
                    .add(below.sub(below.abs()))
                    .mul(fromArray(SPECIES, state.shrink, j).mul(half));
            old.intoArray(state.previous, j);
            fresh.intoArray(x, j);
            next = fresh.fma(fromArray(SPECIES, rows, nextAt + j), next);
        }
        return Lanes.sum(next);
    }

    @Override
    public void exp(double[] t, int count, double[] out, double[] scratch) {
        SimdSoftplus.exponential(t, count, 1, out, scratch);
        SimdSoftplus.scale(out, scratch, count);
    }
}
