package dev.pawl.internal.method.printed;

import dev.pawl.api.Settings;
import dev.pawl.api.Solver;
import dev.pawl.internal.kernel.Vectors;
import dev.pawl.testing.Sample;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.SplittableRandom;
import java.util.stream.IntStream;

/**
 * The papers' algorithms for the squared loss, transcribed line by line with whole gradient vectors and no care for
 * speed. Each gives its snapshots. Only the order of the rows and of the θ steps is taken from the real thing.
 */
final class Pseudocode {
    private final double[][] a;
    private final double[] b;
    private final int n;
    private final int d;
    private final int m;
    private final int epochs;
    private final Settings settings;
    private final double smoothness;
    private final double eta;
    private final SplittableRandom seeds;
    private final List<double[]> snapshots = new ArrayList<>();
    private SplittableRandom rows = new SplittableRandom();
    private SplittableRandom schedule = new SplittableRandom();

    Pseudocode(Sample sample, Settings settings, int m, int epochs) {
        this.a = sample.rows();
        this.b = sample.targets();
        this.n = a.length;
        this.d = a[0].length;
        this.m = m;
        this.epochs = epochs;
        this.settings = settings;
        boolean byGradient = settings.solver() == Solver.SVRG_I || settings.solver() == Solver.SVRG_II;
        this.smoothness =
                Arrays.stream(a).mapToDouble(row -> dot(row, row)).max().orElseThrow()
                        + (byGradient ? settings.l2() : 0);
        this.eta = settings.step().orElseThrow() / smoothness;
        this.seeds = new SplittableRandom(settings.seed());
    }

    List<double[]> run() {
        switch (settings.solver()) {
            case SVRG_SD, SAGA_SD -> sufficientDecrease(settings.solver() == Solver.SAGA_SD);
            case SVRG_I, SVRG_II, SVRG_SDI -> svrg();
            case SAGA, SAGA_SDI -> saga();
            case KATYUSHA -> katyusha();
            case CATALYST -> catalyst();
            default ->
                IntStream.range(0, epochs)
                        .forEach(s -> snapshots.add(
                                proxSvrg(s == 0 ? new double[d] : snapshots.get(s - 1), 0, new double[d])));
        }
        return snapshots;
    }

    /** Algorithms 1 and 2, with θ by equations 10 and 11. */
    private void sufficientDecrease(boolean saga) {
        double sigma = settings.sigma().orElse(0.5);
        double zeta = 0.1 * eta / (1 - smoothness * eta);
        double[] snapshot = new double[d];
        double[] unwound = snapshot;
        double[][] table = table(snapshot);
        for (int s = 0; s < epochs; s++) {
            nextEpoch();
            double[] x = saga || settings.l2() > 0 ? snapshot : unwound;
            double[] hat = x;
            table = saga ? table : table(snapshot);
            double[] sum = new double[d];
            int decreases = (int) (m * settings.decreaseFraction().orElseThrow());
            for (int k = 0; k < m; k++) {
                int i = rows.nextInt(n);
                double[] p = mix(1, gradient(i, x), -1, table[i]);
                double[] y = prox(mix(1, x, -eta, mix(1, p, 1, mean(table))), eta);
                table[i] = saga ? gradient(i, x) : table[i];
                boolean decrease = decreases > 0 && schedule.nextInt(m - k) < decreases;
                decreases -= decrease ? 1 : 0;
                double[] nextHat = mix(decrease ? theta(x, zeta * dot(p, p)) : 1, x, 0, x);
                x = mix(1, y, 1 - sigma, mix(1, nextHat, -1, hat));
                hat = nextHat;
                sum = mix(1, sum, 1.0 / m, hat);
            }
            snapshot = sum;
            unwound = mix(1 / sigma, x, -(1 - sigma) / sigma, hat);
            snapshots.add(snapshot);
        }
    }

    private double theta(double[] x, double stiffness) {
        double[] image = Arrays.stream(a).mapToDouble(row -> dot(row, x)).toArray();
        double below = dot(image, image) / n + stiffness + settings.l2() * dot(x, x);
        return dot(x, x) == 0
                ? 1
                : soft(
                        (dot(b, image) / n + stiffness) / below,
                        settings.l1() * Arrays.stream(x).map(Math::abs).sum() / below);
    }

    /** Algorithms 3 and 4. */
    private void svrg() {
        boolean sdi = settings.solver() == Solver.SVRG_SDI;
        double sigma = settings.l2() > 0
                ? 0.618 - 0.382 / (1 + Math.exp(-Math.log(6 * settings.l2()) - 12))
                : 1
                        / (Math.floor(settings.maxPasses()
                                        / (1 + settings.epochLength().orElseThrow()))
                                + 3);
        double[] snapshot = new double[d];
        double[] x = snapshot;
        for (int s = 0; s < epochs; s++) {
            nextEpoch();
            double[][] table = table(snapshot);
            x = sdi ? x : snapshot;
            double[] sum = new double[d];
            for (int k = 0; k < m; k++) {
                double[] estimate = estimate(rows.nextInt(n), x, table);
                double[] next = sdi
                        ? prox(mix(1, x, -eta, estimate), eta)
                        : mix(1, x, -eta, mix(1, estimate, settings.l2(), x));
                sum = mix(1, sum, 1.0 / m, sdi ? mix(2 - sigma, next, sigma - 1, x) : next);
                x = next;
            }
            snapshot = settings.solver() == Solver.SVRG_I ? x : sum;
            snapshots.add(snapshot);
        }
    }

    /** Equation 3 and Algorithm 5. */
    private void saga() {
        double lambda = settings.l2() > 0 ? settings.l2() : settings.l1();
        double sigma = settings.solver() == Solver.SAGA ? 1 : 0.5 - 0.5 / (1 + Math.exp(-Math.log(lambda) - 12));
        double[] x = new double[d];
        double[][] table = table(x);
        for (int s = 0; s < epochs; s++) {
            nextEpoch();
            for (int k = 0; k < m; k++) {
                int i = rows.nextInt(n);
                double[] y = prox(mix(1, x, -eta, estimate(i, x, table)), eta);
                table[i] = gradient(i, x);
                x = mix(2 - sigma, y, sigma - 1, x);
            }
            snapshots.add(x);
        }
    }

    private void katyusha() {
        double mu = settings.l2();
        double[] w = new double[d];
        double[] y = w;
        double[] z = w;
        for (int s = 0; s < epochs; s++) {
            nextEpoch();
            double tau = mu > 0 ? Math.min(Math.sqrt(m * mu / (3 * smoothness)), 0.5) : 2.0 / (s + 4);
            double alpha = 1 / (3 * tau * smoothness);
            double[][] table = table(w);
            double[] sum = new double[d];
            double total = 0;
            for (int j = 0; j < m; j++) {
                double[] x = mix(1, mix(tau, z, 0.5, w), 0.5 - tau, y);
                double[] g = estimate(rows.nextInt(n), x, table);
                z = prox(mix(1, z, -alpha, g), alpha);
                y = prox(mix(1, x, -1 / (3 * smoothness), g), 1 / (3 * smoothness));
                sum = mix(1, sum, Math.pow(1 + alpha * mu, j), y);
                total += Math.pow(1 + alpha * mu, j);
            }
            w = mix(1 / total, sum, 0, sum);
            snapshots.add(w);
        }
    }

    private void catalyst() {
        double mu = settings.l2();
        double kappa = smoothness / (n + 1) - mu > 0 ? smoothness / (n + 1) - mu : smoothness / (n + 1);
        double q = mu / (mu + kappa);
        double alpha = mu > 0 ? Math.sqrt(q) : 1;
        double[] x = new double[d];
        double[] y = x;
        double[] earlierY = x;
        for (int k = 0; k < epochs; k++) {
            double[] other = mix(1, x, kappa / (kappa + mu), mix(1, y, -1, earlierY));
            double[] next = proxSvrg(inner(other, kappa, y) < inner(x, kappa, y) ? other : x, kappa, y);
            double nextAlpha = (q - alpha * alpha + Math.sqrt(Math.pow(q - alpha * alpha, 2) + 4 * alpha * alpha)) / 2;
            earlierY = y;
            y = mix(1, next, alpha * (1 - alpha) / (alpha * alpha + nextAlpha), mix(1, next, -1, x));
            x = next;
            alpha = nextAlpha;
            snapshots.add(x);
        }
    }

    private double inner(double[] x, double kappa, double[] y) {
        double[] away = mix(1, x, -1, y);
        return new Sample(a, b, Vectors.filled(n, 1)).objective(settings, x, 0) + kappa / 2 * dot(away, away);
    }

    /** One epoch on F + κ‖x − y‖²/2. */
    private double[] proxSvrg(double[] snapshot, double kappa, double[] y) {
        nextEpoch();
        double[][] table = table(snapshot);
        double[] x = snapshot;
        double[] sum = new double[d];
        for (int k = 0; k < m; k++) {
            sum = mix(1, sum, 1.0 / m, x);
            double[] moved = mix(1, x, -eta, estimate(rows.nextInt(n), x, table));
            x = prox(mix(1 / (1 + eta * kappa), moved, eta * kappa / (1 + eta * kappa), y), eta / (1 + eta * kappa));
        }
        return sum;
    }

    private void nextEpoch() {
        long seed = seeds.nextLong();
        rows = new SplittableRandom(seed);
        schedule = new SplittableRandom(~seed);
    }

    private double[] estimate(int i, double[] x, double[][] table) {
        return mix(1, mix(1, gradient(i, x), -1, table[i]), 1, mean(table));
    }

    private double[] gradient(int i, double[] x) {
        return mix(dot(a[i], x) - b[i], a[i], 0, x);
    }

    private double[][] table(double[] x) {
        return IntStream.range(0, n).mapToObj(i -> gradient(i, x)).toArray(double[][]::new);
    }

    private double[] mean(double[][] table) {
        return Arrays.stream(table).reduce(new double[d], (sum, row) -> mix(1, sum, 1.0 / n, row));
    }

    private double[] prox(double[] v, double t) {
        return Arrays.stream(v)
                .map(value -> soft(value, t * settings.l1()) / (1 + t * settings.l2()))
                .toArray();
    }

    private static double soft(double value, double threshold) {
        return Math.signum(value) * Math.max(Math.abs(value) - threshold, 0);
    }

    private static double[] mix(double s, double[] u, double t, double[] v) {
        return IntStream.range(0, u.length)
                .mapToDouble(j -> s * u[j] + t * v[j])
                .toArray();
    }

    private static double dot(double[] u, double[] v) {
        return IntStream.range(0, u.length).mapToDouble(j -> u[j] * v[j]).sum();
    }
}
