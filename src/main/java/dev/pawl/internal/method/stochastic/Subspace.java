package dev.pawl.internal.method.stochastic;

import dev.pawl.internal.kernel.Cholesky;
import dev.pawl.internal.kernel.Vectors;
import dev.pawl.internal.problem.Penalty;
import dev.pawl.internal.problem.certificate.Snapshot;
import java.util.ArrayList;
import java.util.List;

/**
 * Searches the span of the recent snapshots. Their gradients are known, and differences of gradients give the
 * curvature, so the search reads no data; for the squared loss its model is exact. One job at a time touches it.
 */
public final class Subspace {
    private static final double DEPENDENT = 1e-9;
    private static final double SHORTEST = 0.01;
    private static final double LASTING_DAMAGE = 0.1;

    private final Penalty penalty;
    private final int history;
    /** Newest first. */
    private final List<Direction> directions = new ArrayList<>();

    private Snapshot settled;

    /** A point that the model of the objective prefers, and by how much. */
    public record Proposal(double[] point, double gain) {}

    /**
     * The way from one snapshot to the next.
     *
     * @param gradientChange how the gradient of the loss and of the l2 penalty changed along it
     * @param products the curvature between this direction and, in order, itself and each older one
     */
    private record Direction(double[] step, double[] gradientChange, double[] products) {}

    public Subspace(Penalty penalty, int history, Snapshot first) {
        this.penalty = penalty;
        this.history = history;
        this.settled = first;
    }

    /** Takes the snapshot from which the last epoch began and the one it reached, and searches from the better. */
    public Proposal search(Snapshot began, Snapshot reached, Snapshot base) {
        if (began.id() != settled.id()) {
            directions.add(0, direction(settled, began));
            settled = began;
        }
        while (directions.size() >= history) {
            directions.remove(directions.size() - 1);
        }
        List<Direction> span = new ArrayList<>(directions);
        span.add(0, direction(began, reached));
        return minimise(span, base);
    }

    private Direction direction(Snapshot from, Snapshot to) {
        double[] step = Vectors.plus(to.point(), -1, from.point());
        double[] gradientChange = Vectors.plus(to.gradient(), -1, from.gradient());
        if (penalty.hasL2()) {
            Vectors.add(1, Vectors.times(penalty.l2(), step), gradientChange);
        }
        double[] products = new double[directions.size() + 1];
        products[0] = Vectors.dot(step, gradientChange);
        for (int k = 0; k < directions.size(); k++) {
            Direction older = directions.get(k);
            products[k + 1] =
                    0.5 * (Vectors.dot(step, older.gradientChange()) + Vectors.dot(older.step(), gradientChange));
        }
        return new Direction(step, gradientChange, products);
    }

    private Proposal minimise(List<Direction> span, Snapshot base) {
        int count = span.size();
        double[] u = base.point();
        double[] slope = new double[u.length];
        for (int j = 0; j < u.length; j++) {
            slope[j] = penalty.leastSlope(j, u[j], base.gradient()[j]);
        }
        double[] curvature = new double[count * count];
        double[] descent = new double[count];
        for (int i = 0; i < count; i++) {
            descent[i] = -Vectors.dot(span.get(i).step(), slope);
            for (int k = i; k < count; k++) {
                curvature[k * count + i] = span.get(i).products()[k - i];
            }
        }
        double[] mix = Cholesky.of(curvature, count, DEPENDENT).solve(descent);
        double[] move = combine(span, mix);
        double gain = Vectors.dot(descent, mix) / 2;
        // The model holds the signs, so a coefficient stops at 0. That bends the move out of the span, which costs
        // about the square of what was cut off. An epoch soon mends such damage, so only a part of it counts.
        for (double length = 1; length > SHORTEST; length /= 2) {
            double[] point = penalty.box().clamp(Vectors.plus(u, length, move));
            double damage = penalty.hasL1() ? base.curvature() * holdSigns(u, slope, point) / 2 : 0;
            double kept = gain * length * (2 - length) - LASTING_DAMAGE * damage;
            if (kept > 0) {
                return new Proposal(point, kept);
            }
        }
        return new Proposal(u, 0);
    }

    /** Zeroes each coordinate that has left its orthant, and gives the sum of their squares. */
    private double holdSigns(double[] u, double[] slope, double[] point) {
        double cut = 0;
        for (int j = 0; j < u.length; j++) {
            if (point[j] != 0 && penalty.l1()[j] > 0 && point[j] * (u[j] == 0 ? -slope[j] : u[j]) <= 0) {
                cut += point[j] * point[j];
                point[j] = 0;
            }
        }
        return cut;
    }

    private static double[] combine(List<Direction> span, double[] mix) {
        double[] move = new double[span.get(0).step().length];
        for (int i = 0; i < mix.length; i++) {
            Vectors.add(mix[i], span.get(i).step(), move);
        }
        return move;
    }
}
