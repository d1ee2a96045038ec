package dev.pawl.internal.input;

import dev.pawl.internal.data.Block;
import dev.pawl.internal.input.cells.Cells;
import dev.pawl.internal.input.schema.Encoder;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/**
 * A table's chunk as rows to learn from.
 *
 * @param filled the row and then the feature of each missing number that was filled in
 */
public record EncodedRows(Block block, int[] filled) {
    /** Encodes a chunk, and tells the builder the group of each row that is kept. */
    public static EncodedRows of(Cells cells, Encoder encoder, RowGroups.@Nullable Builder groups) {
        int groupPlace = groups == null ? -1 : cells.names().indexOf(groups.column());
        IntStream.Builder filled = IntStream.builder();
        Block block = encoder.encode(cells, new Encoder.Listener() {
            private int last = -1;

            @Override
            public void kept(int row) {
                last++;
                if (groups != null) {
                    groups.add(cells, row, groupPlace);
                }
            }

            @Override
            public void filled(int feature) {
                filled.add(last).add(feature);
            }
        });
        return new EncodedRows(block, filled.build().toArray());
    }
}
