package dev.pawl.internal.terms;

import dev.pawl.internal.input.schema.Encoder;
import java.util.stream.IntStream;

/** Lists the row and then the feature of each missing number that an encoder fills in, as an {@link Observer} needs. */
public final class FilledCells implements Encoder.Listener {
    private final IntStream.Builder places = IntStream.builder();
    private int last;

    @Override
    public void kept(int row) {
        last = row;
    }

    @Override
    public void filled(int feature) {
        places.add(last).add(feature);
    }

    /** The list. Call it once. */
    public int[] places() {
        return places.build().toArray();
    }
}
