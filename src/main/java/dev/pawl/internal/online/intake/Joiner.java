package dev.pawl.internal.online.intake;

import dev.pawl.internal.data.Block;
import dev.pawl.internal.data.BlockBuilder;
import dev.pawl.internal.data.RowCopier;
import dev.pawl.internal.input.cells.Cells;
import dev.pawl.internal.input.cells.CellsBuilder;
import dev.pawl.internal.input.cells.MissingMarks;
import dev.pawl.internal.input.schema.IndexedChunk;
import dev.pawl.internal.input.schema.Schema;
import dev.pawl.internal.input.text.Chunk;
import java.util.List;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** Joins small neighbouring chunks of one stream. */
public final class Joiner {
    /** Joined cells are a rectangle, so rows with ever new names stay apart beyond this many cells. */
    private static final long MOST_CELLS = 1 << 20;

    private Joiner() {}

    /** The same rows in as few chunks as halving finds. */
    public static List<Chunk> packed(List<Chunk> chunks) {
        Chunk joined = chunks.size() == 1 ? chunks.get(0) : join(chunks);
        return joined != null
                ? List.of(joined)
                : Stream.of(chunks.subList(0, chunks.size() / 2), chunks.subList(chunks.size() / 2, chunks.size()))
                        .flatMap(half -> packed(half).stream())
                        .toList();
    }

    /** One chunk of all the rows; null where that would be too large. */
    static @Nullable Chunk join(List<Chunk> chunks) {
        if (chunks.get(0) instanceof Cells first) {
            long names = chunks.stream()
                    .flatMap(chunk -> ((Cells) chunk).names().stream())
                    .distinct()
                    .count();
            if (names * chunks.stream().mapToInt(Chunk::rows).sum() > MOST_CELLS) {
                return null;
            }
            CellsBuilder cells = new CellsBuilder(first.source(), MissingMarks.USUAL);
            chunks.forEach(chunk -> cells.addAll((Cells) chunk));
            return cells.build();
        }
        List<IndexedChunk> indexed =
                chunks.stream().map(IndexedChunk.class::cast).toList();
        Schema.Indexed schema = IndexedChunk.schemaOf(indexed);
        BlockBuilder builder = new BlockBuilder();
        for (IndexedChunk chunk : indexed) {
            Block block = chunk.inBase(schema.base(), schema.width());
            RowCopier copier = RowCopier.of(block);
            IntStream.range(0, block.rows()).forEach(row -> copier.copy(block, row, builder));
        }
        return new IndexedChunk(builder.build(), schema.base());
    }
}
