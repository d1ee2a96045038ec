package dev.pawl.internal.kernel;

/** The vectors that {@link Kernels#step} reads and writes. All have one padded length. */
public final class StepState {
    /** The iterate. */
    public final double[] x;
    /** The iterate before the last step. */
    public final double[] previous;
    /** The step times the mean gradient. */
    public final double[] drift;
    /** The step times l1. */
    public final double[] threshold;
    /** 1/(1 + step·l2). */
    public final double[] shrink;
    /** 1 − σ. */
    public final double momentum;

    /** A state of zeros for that many coordinates. */
    public StepState(int size, double momentum) {
        int length = Kernels.padded(size);
        this.x = new double[length];
        this.previous = new double[length];
        this.drift = new double[length];
        this.threshold = new double[length];
        this.shrink = new double[length];
        this.momentum = momentum;
    }
}
