package dev.pawl.internal.online.window;

import dev.pawl.api.Window;
import dev.pawl.internal.data.Block;
import dev.pawl.internal.online.intake.Clock;
import dev.pawl.internal.online.intake.NumberedChunk;
import java.util.Arrays;
import java.util.function.IntToDoubleFunction;

/** How a row's weight fades with the rows that come after it, or with time. An infinite half-life leaves it whole. */
public record Decay(double halfLife, boolean byTime) {
    public static final Decay NONE = new Decay(Double.POSITIVE_INFINITY);

    private static final double LN_2 = Math.log(2);

    /** One by rows. */
    public Decay(double halfLife) {
        this(halfLife, false);
    }

    public static Decay of(Window window) {
        return window.halfLifeSpan().isPresent()
                ? new Decay(Clock.seconds(window.halfLifeSpan()), true)
                : new Decay(window.halfLife().orElse(Double.POSITIVE_INFINITY));
    }

    public boolean fades() {
        return Double.isFinite(halfLife);
    }

    /** Where a row stands, in the unit of the half-life. */
    double position(NumberedChunk rows, int row) {
        return byTime ? rows.times()[row] : (double) rows.number(row);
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
