package dev.pawl.internal.shard;

/** What each row of a shard has at one snapshot: its derivative in each margin, and its curvature where that varies. */
public final class LossTable {
    static final int SPOILT = -1;

    int id = SPOILT;
    private double[] derivatives = new double[0];
    private double[] curvatures = new double[0];

    void prepare(Anchor anchor, int rows) {
        id = anchor.id();
        int numbers = Math.multiplyExact(rows, anchor.line().classes());
        derivatives = derivatives.length == numbers ? derivatives : new double[numbers];
        curvatures = anchor.loss().isQuadratic() || curvatures.length == rows ? curvatures : new double[rows];
    }

    public double[] derivatives() {
        return derivatives;
    }

    /** Empty under a quadratic loss. */
    public double[] curvatures() {
        return curvatures;
    }
}
