package dev.pawl.internal.online.window;

import dev.pawl.internal.data.Block;
import dev.pawl.internal.online.intake.NumberedChunk;
import java.util.Arrays;
import java.util.OptionalDouble;
import java.util.function.IntToDoubleFunction;

/** How a row's weight fades with the rows that come after it. An infinite half-life leaves it whole. */
public record Decay(double halfLife) {
    public static final Decay NONE = new Decay(Double.POSITIVE_INFINITY);

    private static final double LN_2 = Math.log(2);

    public static Decay of(OptionalDouble halfLife) {
        return halfLife.isPresent() ? new Decay(halfLife.getAsDouble()) : NONE;
    }

    public boolean fades() {
        return Double.isFinite(halfLife);
    }

    /** Where a row stands, in the unit of the half-life. */
    double position(NumberedChunk rows, int row) {
        return (double) rows.number(row);
    }

    /** What a weight is multiplied by at that age. */
    double at(double age) {
        return fades() ? Math.exp(-LN_2 * age / halfLife) : 1;
    }

    /** The rows with their weights at those ages. */
    public Block weigh(Block block, IntToDoubleFunction ages) {
        if (!fades()) {
            return block;
        }
        double[] weights = new double[block.rows()];
        Arrays.setAll(weights, row -> block.weight(row) * at(ages.applyAsDouble(row)));
        return block.with(block.targets(), weights);
    }
}
