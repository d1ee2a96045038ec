package dev.pawl.internal.input.schema;

import dev.pawl.internal.data.Block;
import dev.pawl.internal.data.RowCopier;
import dev.pawl.internal.input.text.Chunk;
import java.util.List;
import java.util.function.IntPredicate;

/**
 * Rows whose features have numbers and not names. A row without a label has the target NaN.
 *
 * @param base the index that the block's column 0 stands for: 0 where the rows use index 0, and 1 otherwise
 */
public record IndexedChunk(Block block, int base) implements Chunk {
    @Override
    public int rows() {
        return block.rows();
    }

    @Override
    public long bytes() {
        return block.bytes();
    }

    @Override
    public IndexedChunk range(int from, int to) {
        Block part = RowCopier.of(block).select(block, from, to - from, row -> true, column -> column);
        return new IndexedChunk(part, base);
    }

    /** The chosen rows alone. */
    public IndexedChunk select(IntPredicate chosen) {
        return new IndexedChunk(RowCopier.of(block).select(block, 0, rows(), chosen, column -> column), base);
    }

    /** The rows with column 0 standing for that index, and with no more than that many columns. */
    public Block inBase(int wanted, int width) {
        if (wanted == base && block.width() <= width) {
            return block;
        }
        int shift = base - wanted;
        return RowCopier.of(block)
                .select(block, 0, rows(), row -> true, column -> column + shift < width ? column + shift : -1);
    }

    /** The schema of all those rows. */
    public static Schema.Indexed schemaOf(List<IndexedChunk> chunks) {
        return Schema.Indexed.covering(chunks.stream()
                .map(chunk -> new Schema.Indexed(chunk.base, chunk.block.width()))
                .toList());
    }
}
