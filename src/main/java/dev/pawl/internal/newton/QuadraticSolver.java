package dev.pawl.internal.newton;

import dev.pawl.internal.kernel.Cholesky;
import dev.pawl.internal.kernel.Kernels;
import dev.pawl.internal.kernel.Vectors;
import dev.pawl.internal.problem.Box;
import dev.pawl.internal.problem.Penalty;
import dev.pawl.internal.problem.Quadratic;
import dev.pawl.internal.problem.certificate.GapEstimate;
import java.util.Arrays;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/**
 * Minimises gᵀ(v − u) + (v − u)ᵀH(v − u)/2 + R(v) for a Hessian in memory.
 *
 * <p>Without l1 or bounds that is one Cholesky solve. With them, coordinate descent finds the active set and its signs,
 * and a Cholesky solve on that set finishes what descent alone would crawl towards.
 */
public final class QuadraticSolver {
    /** A column that the others explain but for this share of its variance is collinear with them. */
    private static final double DEPENDENT = 1e-13;
    /** Lets the solve on a singular active set run along its null space, until a coefficient reaches 0 and leaves. */
    private static final double DAMPING = 1e-11;

    private static final int MAX_ROUNDS = 500;

    /** Up to this size a factorisation costs no more than the iterations that would spare it. */
    private static final int SMALL = 64;

    private static final int MAX_ITERATIONS = 8;

    private final Quadratic hessian;
    private final double[] matrix;
    private final int size;
    private final double dependent;
    private @Nullable Cholesky factor;
    private double[] factoredRidge = new double[0];
    private int[] factoredSet = new int[0];

    /** A solver that keeps its last factorisation, for the next solve with the same Hessian. */
    public QuadraticSolver(Quadratic hessian) {
        this(hessian, DEPENDENT);
    }

    /** The same, which leaves out each column that the others explain but for that share of its variance. */
    QuadraticSolver(Quadratic hessian, double dependent) {
        this.dependent = dependent;
        this.hessian = hessian;
        this.matrix = hessian.matrix();
        this.size = hessian.size();
    }

    /** The minimiser, for the gradient of the loss at that point. Coordinates outside the Hessian stay as they are. */
    public double[] solve(double[] point, double[] gradient, Penalty penalty) {
        return approach(point, gradient, penalty, 0, 0);
    }

    /** The way from a point to its minimiser, which is {@linkplain #approach approached} to that tolerance. */
    public double[] step(Evaluation from, double tol) {
        return Vectors.plus(
                approach(
                        from.point(), from.snapshot().gradient(), from.problem().penalty(), from.objective(), tol),
                -1,
                from.point());
    }

    /**
     * The minimiser, but only until the gap seems to be that share of the objective. Along a path that takes a few
     * sweeps, or a few conjugate gradients on the last factorisation. Once they have cost as much as a new one, the
     * solve is exact.
     */
    public double[] approach(double[] point, double[] gradient, Penalty penalty, double objective, double tol) {
        int[] places = hessian.coordinates();
        State state = new State(Vectors.pick(point, places), Vectors.pick(gradient, places), penalty.on(places));
        state.project();
        boolean kinked = penalty.hasL1() || state.box.binds();
        boolean near =
                tol > 0 && size > SMALL && (kinked ? state.sweepTo(objective, tol) : state.iterateTo(objective, tol));
        if (!near && kinked) {
            state.solveLasso();
        } else if (!near) {
            int[] moving = IntStream.range(0, size).toArray();
            double[] step = state.newtonStep(moving, 0);
            for (int k = 0; k < moving.length; k++) {
                state.v[moving[k]] += step[k];
            }
        }
        double[] solved = point.clone();
        for (int k = 0; k < size; k++) {
            solved[places[k]] = state.v[k];
        }
        return solved;
    }

    /** The coordinates that the last solve left where they were, as the others explain them. */
    public int[] dependentCoordinates() {
        Cholesky last = factor;
        return IntStream.range(0, factoredSet.length)
                .filter(k -> last != null && last.isDependent(k) && matrix[factoredSet[k] * (size + 1)] > 0)
                .map(k -> hessian.coordinates()[factoredSet[k]])
                .toArray();
    }

    /** About the condition number of the last factorisation. */
    public double condition() {
        return factor == null ? 1 : factor.condition();
    }

    private Cholesky factorOn(int[] set, double[] ridge, double damping) {
        if (factor == null || !Arrays.equals(set, factoredSet) || !Arrays.equals(ridge, factoredRidge)) {
            double[] part = new double[set.length * set.length];
            for (int j = 0; j < set.length; j++) {
                for (int k = 0; k <= j; k++) {
                    part[j * set.length + k] = matrix[set[j] * size + set[k]];
                }
                part[j * set.length + j] = part[j * set.length + j] * (1 + damping) + ridge[set[j]];
            }
            factor = Cholesky.of(part, set.length, dependent);
            factoredSet = set;
            factoredRidge = ridge;
        }
        return factor;
    }

    /** The point so far, and the gradient of the quadratic there. */
    private final class State {
        private final double[] v;
        private final double[] gradient;
        private final Penalty penalty;
        private final Box box;

        State(double[] v, double[] gradient, Penalty penalty) {
            this.v = v;
            this.gradient = gradient;
            this.penalty = penalty;
            this.box = penalty.box();
        }

        void project() {
            for (int j = 0; box.binds() && j < size; j++) {
                set(j, box.clamp(j, v[j]));
            }
        }

        boolean sweepTo(double objective, double tol) {
            for (int sweeps = 0; sweeps < 8 + Vectors.nonzeros(v) / 4; sweeps++) {
                sweep(true);
                if (sweeps > 0 && seemsWithin(objective, tol)) {
                    return true;
                }
            }
            return false;
        }

        boolean iterateTo(double objective, double tol) {
            Cholesky stale = factor;
            if (stale == null || factoredSet.length != size) {
                return false;
            }
            double[] start = v.clone();
            double[] descent = new double[size];
            Arrays.setAll(descent, j -> -penalty.leastSlope(j, v[j], gradient[j]));
            ConjugateGradients iteration = new ConjugateGradients(
                    descent, (residual, out) -> System.arraycopy(stale.solve(residual), 0, out, 0, size));
            for (int k = 0; k < MAX_ITERATIONS && iteration.product() > 0; k++) {
                double[] image = hessian.times(iteration.direction());
                Vectors.add(
                        iteration.advance(Vectors.plus(image, 1, Vectors.times(penalty.l2(), iteration.direction()))),
                        image,
                        gradient);
                Arrays.setAll(v, j -> start[j] + iteration.solution()[j]);
                if (seemsWithin(objective, tol)) {
                    return true;
                }
            }
            return false;
        }

        private boolean seemsWithin(double objective, double tol) {
            GapEstimate estimate = new GapEstimate();
            for (int j = 0; j < size; j++) {
                estimate.add(
                        v[j], Math.abs(penalty.leastSlope(j, v[j], gradient[j])), penalty.l1()[j], penalty.l2()[j]);
            }
            return estimate.at(objective) <= tol * objective;
        }

        void solveLasso() {
            boolean exact = false;
            for (int round = 0; round < MAX_ROUNDS; round++) {
                if (sweep(true) == 0 && exact) {
                    return;
                }
                // Sweeps are cheap beside a factorisation, so they go on for as long as they change the active set.
                int quiet = 0;
                for (int sweeps = 0; sweeps < 50 && quiet < 3; sweeps++) {
                    quiet = sweep(sweeps % 4 == 3) == 0 ? quiet + 1 : 0;
                }
                exact = false;
                for (int tries = 0; tries < 1 + round && !exact; tries++) {
                    exact = stepOnActiveSet();
                }
            }
        }

        /** One round of coordinate descent. Gives the number of signs that changed by more than rounding. */
        private int sweep(boolean all) {
            int changes = 0;
            for (int j = 0; j < size; j++) {
                double diagonal = matrix[j * size + j];
                if (diagonal > 0 && (v[j] != 0 || (all && Math.abs(gradient[j]) > penalty.l1()[j] * (1 + 1e-14)))) {
                    double fresh = box.clamp(
                            j,
                            Vectors.soft(diagonal * v[j] - gradient[j], penalty.l1()[j])
                                    / (diagonal + penalty.l2()[j]));
                    changes += box.touches(j, fresh) != box.touches(j, v[j]) ? 1 : 0;
                    boolean matters =
                            diagonal * Math.abs(fresh - v[j]) > 1e-11 * penalty.l1()[j] && penalty.l1()[j] > 0;
                    changes += matters && Math.signum(fresh) != Math.signum(v[j]) ? 1 : 0;
                    set(j, fresh);
                }
            }
            return changes;
        }

        /** A Newton step with the signs held, as far as they do hold. Says whether it went the whole way. */
        private boolean stepOnActiveSet() {
            int[] active = IntStream.range(0, size)
                    .filter(j -> (v[j] != 0 || penalty.l1()[j] == 0) && !box.touches(j, v[j]))
                    .toArray();
            double[] step = newtonStep(active, penalty.hasL1() ? DAMPING : 0);
            double reach = 1;
            for (int k = 0; k < active.length; k++) {
                reach = Math.min(reach, untilKink(active[k], step[k]));
            }
            // Past the first zero, with every sign that would flip held at 0, many coefficients leave at once.
            for (double length = 1; length > reach && length > 0.01; length /= 2) {
                State trial = new State(v.clone(), gradient.clone(), penalty);
                if (trial.advance(active, step, length) < 0) {
                    System.arraycopy(trial.v, 0, v, 0, size);
                    System.arraycopy(trial.gradient, 0, gradient, 0, size);
                    return false;
                }
            }
            advance(active, step, reach);
            return reach == 1;
        }

        private double untilKink(int j, double step) {
            return step == 0 ? Double.POSITIVE_INFINITY : (kink(j, step) - v[j]) / step;
        }

        /** The first bound, or 0 under l1, that a coefficient meets in that direction. */
        private double kink(int j, double step) {
            return box.clamp(
                    j, penalty.l1()[j] > 0 && v[j] * step < 0 ? 0 : Math.copySign(Double.POSITIVE_INFINITY, step));
        }

        /** Moves along the step, stopping each coefficient at its kink, and gives the change of the objective. */
        private double advance(int[] active, double[] step, double length) {
            double change = 0;
            for (int k = 0; k < active.length; k++) {
                int j = active[k];
                double fresh = untilKink(j, step[k]) <= length ? kink(j, step[k]) : v[j] + length * step[k];
                double move = fresh - v[j];
                change += move * (gradient[j] + 0.5 * move * matrix[j * size + j]) + penalty.change(j, v[j], fresh);
                set(j, fresh);
            }
            return change;
        }

        double[] newtonStep(int[] set, double damping) {
            double[] descent = new double[set.length];
            for (int k = 0; k < set.length; k++) {
                descent[k] = -penalty.leastSlope(set[k], v[set[k]], gradient[set[k]]);
            }
            return factorOn(set, penalty.l2(), damping).solve(descent);
        }

        private void set(int j, double value) {
            if (value != v[j]) {
                Kernels.BEST.axpy(value - v[j], matrix, j * size, gradient, 0, size);
                v[j] = value;
            }
        }
    }
}
