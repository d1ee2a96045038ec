package dev.pawl.internal.shard;

import dev.pawl.internal.data.Slice;

/** What each row of a shard has at one snapshot. It has the curvatures too, where those vary. */
public final class LossTable {
    static final int SPOILT = -1;

    int id = SPOILT;
    Kind kind = Kind.NONE;
    private double[] numbers = new double[0];
    private double[] curvatures = new double[0];

    /** What a table holds. */
    public enum Kind {
        NONE,
        /** The derivative in each margin. */
        DERIVATIVES,
        /** The margin, where a row has only one. */
        MARGINS
    }

    /** Room for the derivatives of one slice. */
    public static LossTable ofSlice(Anchor anchor) {
        LossTable table = new LossTable();
        table.prepare(anchor, Kind.DERIVATIVES, Slice.MAX_ROWS);
        return table;
    }

    void prepare(Anchor anchor, Kind wanted, int rows) {
        id = anchor.id();
        kind = wanted;
        int classes = anchor.linear().classes();
        int size = kind == Kind.MARGINS && classes > 1 ? 0 : Math.multiplyExact(rows, classes);
        numbers = numbers.length == size ? numbers : new double[size];
        curvatures = anchor.loss().isQuadratic() || curvatures.length == rows ? curvatures : new double[rows];
    }

    public double[] derivatives() {
        return numbers;
    }

    public double[] margins() {
        return numbers;
    }

    /** Empty under a quadratic loss. */
    public double[] curvatures() {
        return curvatures;
    }
}
