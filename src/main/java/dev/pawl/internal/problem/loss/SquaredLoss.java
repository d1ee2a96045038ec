package dev.pawl.internal.problem.loss;

/** (z − b)²/2. */
final class SquaredLoss implements LossFunction {
    static final SquaredLoss INSTANCE = new SquaredLoss();

    private SquaredLoss() {}

    @Override
    public boolean isQuadratic() {
        return true;
    }

    @Override
    public double derivative(double margin, double target) {
        return margin - target;
    }

    @Override
    public void evaluate(double[] margins, double[] targets, int count, double[] values, double[] derivatives) {
        for (int i = 0; i < count; i++) {
            double residual = margins[i] - targets[i];
            derivatives[i] = residual;
            values[i] = 0.5 * residual * residual;
        }
    }

    @Override
    public double curvature(double derivative) {
        return 1;
    }

    @Override
    public double curvatureBound() {
        return 1;
    }

    @Override
    public double slack(double derivative) {
        return 0.5 * derivative * derivative;
    }

    @Override
    public double bestConstant(double meanTarget) {
        return meanTarget;
    }

    @Override
    public boolean separates(double worstLoss) {
        return false;
    }
}
