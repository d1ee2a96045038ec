package dev.pawl.internal.method.stochastic;

import dev.pawl.internal.kernel.Vectors;
import dev.pawl.internal.method.Run;
import dev.pawl.internal.problem.GramFactor;
import dev.pawl.internal.problem.Problem;
import dev.pawl.internal.problem.Theta;
import dev.pawl.internal.problem.certificate.Snapshot;
import dev.pawl.internal.shard.LossTable;

/** Supplies Hx̃ for θ. For the squared loss it is ∇f(x̃) + Aᵀb/n, and free; otherwise each pass sums it. */
public final class HessianTimesPoint {
    private final Run.Needs needs;
    private final boolean quadratic;
    private double[] originGradient = new double[0];

    public HessianTimesPoint(Problem problem, double[] start, boolean wanted) {
        quadratic = problem.function().isQuadratic();
        needs = new Run.Needs(LossTable.Kind.DERIVATIVES, wanted && !(quadratic && Vectors.isZero(start)));
    }

    public Run.Needs needs() {
        return needs;
    }

    /** Takes −Aᵀb/n from the first snapshot. */
    public void begin(Snapshot first) {
        originGradient = first.gradient();
    }

    public Theta theta(GramFactor factor, Snapshot snapshot) {
        double[] ray = needs.ray() ? snapshot.ray() : Vectors.plus(snapshot.gradient(), -1, originGradient);
        return new Theta(factor, snapshot.point(), snapshot.gradient(), ray, snapshot.curvature(), quadratic);
    }
}
