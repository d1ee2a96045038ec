package dev.pawl.internal.online.window;

import dev.pawl.internal.data.Block;
import java.util.OptionalDouble;

/** How a row's weight fades with the rows that come after it. An infinite half-life leaves it whole. */
public record Decay(double halfLife) {
    public static final Decay NONE = new Decay(Double.POSITIVE_INFINITY);

    public static Decay of(OptionalDouble halfLife) {
        return halfLife.isPresent() ? new Decay(halfLife.getAsDouble()) : NONE;
    }

    public boolean fades() {
        return Double.isFinite(halfLife);
    }

    /** What a weight is multiplied by at that age. */
    double at(long age) {
        return Math.pow(0.5, age / halfLife);
    }

    /** The rows with their weights at the time when the last of them has that age. */
    public Block weigh(Block block, long age) {
        if (!fades()) {
            return block;
        }
        double[] weights = new double[block.rows()];
        double step = at(1);
        double factor = 1;
        for (int back = 0; back < weights.length; back++) {
            // A fresh power now and then keeps the rounding errors of the products from adding up.
            factor = back % 16 == 0 ? at(age + back) : factor * step;
            weights[weights.length - 1 - back] = block.weight(weights.length - 1 - back) * factor;
        }
        return block.with(block.targets(), weights);
    }
}
