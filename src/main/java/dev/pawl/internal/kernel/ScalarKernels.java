package dev.pawl.internal.kernel;

/** The plain twin of every kernel: the fallback, and the oracle of the tests. */
public final class ScalarKernels implements Kernels {
    @Override
    public String name() {
        return "scalar";
    }

    @Override
    public double dot(double[] a, int aAt, double[] b, int bAt, int length) {
        double sum = 0;
        for (int i = 0; i < length; i++) {
            sum += a[aAt + i] * b[bAt + i];
        }
        return sum;
    }

    @Override
    public void axpy(double factor, double[] a, int aAt, double[] y, int yAt, int length) {
        for (int i = 0; i < length; i++) {
            y[yAt + i] += factor * a[aAt + i];
        }
    }

    @Override
    public void multiply(double[] rows, int at, int width, int count, double[] x, double[] out) {
        for (int i = 0; i < count; i++) {
            out[i] = dot(rows, at + i * width, x, 0, width);
        }
    }

    @Override
    public void addRows(double[] rows, int at, int width, int count, double[] factors, double[] out) {
        for (int i = 0; i < count; i++) {
            axpy(factors[i], rows, at + i * width, out, 0, width);
        }
    }

    @Override
    public void addMoments(
            double[] rows, int at, int width, int count, double[] weights, double[] shift, double[][] sums) {
        for (int i = 0; i < count; i++) {
            for (int j = 0; j < width; j++) {
                double value = rows[at + i * width + j] - shift[j];
                double weight = rows[at + i * width + j] == 0 ? 0 : weights[i];
                sums[0][j] += weight;
                sums[1][j] += weight * value;
                sums[2][j] += weight * value * value;
            }
        }
    }

    @Override
    public void affine(double[] row, int at, int width, double[] factor, double[] offset, double[] out, int outAt) {
        for (int j = 0; j < width; j++) {
            out[outAt + j] = row[at + j] * factor[j] + offset[j];
        }
        System.arraycopy(offset, width, out, outAt + width, offset.length - width);
    }

    @Override
    public double squaredNorm(double[] row, int at, int width, double[] factor, double[] offset) {
        double sum = 0;
        for (int j = 0; j < width; j++) {
            double scaled = row[at + j] * factor[j];
            sum += scaled * (scaled + 2 * offset[j]);
        }
        return sum;
    }

    @Override
    public void addGram(double[] panel, int width, int count, double[] gram) {
        int stride = Kernels.tiled(width);
        for (int j = 0; j < width; j++) {
            for (int i = 0; i < count; i++) {
                axpy(panel[i * stride + j], panel, i * stride, gram, j * stride, j + 1);
            }
        }
    }

    @Override
    public void softplus(double[] t, int count, double[] values, double[] slopes) {
        for (int i = 0; i < count; i++) {
            double small = Math.exp(-Math.abs(t[i]));
            values[i] = Math.max(t[i], 0) + Math.log1p(small);
            slopes[i] = (t[i] < 0 ? small : 1) / (1 + small);
        }
    }

    @Override
    public double step(StepState state, double factor, double[] rows, int at, int nextAt) {
        double next = 0;
        for (int j = 0; j < state.x.length; j++) {
            double old = state.x[j];
            double moved = old + state.momentum * (old - state.previous[j]) - state.drift[j] - factor * rows[at + j];
            state.previous[j] = old;
            state.x[j] = state.shrink[j] * Vectors.soft(moved, state.threshold[j]);
            next += state.x[j] * rows[nextAt + j];
        }
        return next;
    }

    @Override
    public void exp(double[] t, int count, double[] out, double[] scratch) {
        for (int i = 0; i < count; i++) {
            out[i] = Math.exp(Math.min(t[i], HIGHEST_POWER));
        }
    }
}
