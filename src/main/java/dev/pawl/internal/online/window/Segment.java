package dev.pawl.internal.online.window;

import dev.pawl.internal.data.Block;
import dev.pawl.internal.data.Rows;
import dev.pawl.internal.input.cells.CellGrid;
import dev.pawl.internal.input.cells.Cells;
import dev.pawl.internal.input.schema.Census;
import dev.pawl.internal.input.schema.Roles;
import dev.pawl.internal.input.text.Chunk;
import dev.pawl.internal.kernel.Vectors;
import dev.pawl.internal.problem.certificate.SufficientStatistics;
import java.util.List;
import java.util.Objects;
import java.util.function.Function;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * Neighbouring rows of a window, with what has been worked out from them. That is kept for as long as the window's
 * schema leaves it true, so a refit pays only for the segments at the two ends.
 */
final class Segment {

    private final Chunk chunk;
    private final long lastRow;
    private @Nullable Census census;
    private @Nullable Object encodedFor;
    private @Nullable Block block;
    /** The block with its weights faded to its own last row, and the statistics of that. */
    private @Nullable Block faded;

    private Decay fadedBy = Decay.NONE;
    private @Nullable SufficientStatistics statistics;

    Segment(Chunk chunk, long lastRow) {
        this.chunk = chunk;
        this.lastRow = lastRow;
    }

    Chunk chunk() {
        return chunk;
    }

    long lastRow() {
        return lastRow;
    }

    long firstRow() {
        return lastRow - chunk.rows() + 1;
    }

    /** The heap that the rows take, with their encoded copy. */
    long bytes() {
        return chunk instanceof Cells ? 2 * chunk.bytes() : chunk.bytes();
    }

    Census census(Roles roles) {
        if (census == null) {
            census = Census.of(((Cells) chunk).numbered("the stream", firstRow()), roles);
        }
        return census;
    }

    /** The census with each row weighted by its age as well, for the means that fill missing cells. */
    Census decayedCensus(Roles roles, Decay decay, long windowEnd) {
        Cells cells = (Cells) chunk;
        int width = cells.names().size();
        int weight = cells.names().indexOf(Objects.requireNonNullElse(roles.weight(), ""));
        CellGrid grid = CellGrid.of(
                cells.rows(),
                width + 1,
                (row, column) -> column < width
                        ? cells.at(row, column)
                        : (weight < 0 ? 1 : cells.at(row, weight)) * decay.at(windowEnd - firstRow() - row));
        List<String> names =
                Stream.concat(cells.names().stream(), Stream.of("")).toList();
        return Census.of(
                new Cells(
                        cells.source(),
                        names,
                        grid,
                        cells.firstLine(),
                        cells.lines(),
                        cells.texts(),
                        cells.textEnds(),
                        new int[0],
                        List.of()),
                new Roles(
                        roles.target(),
                        "",
                        roles.ignored(),
                        roles.text(),
                        roles.unnamed(),
                        roles.missing(),
                        roles.marks()));
    }

    /** Encodes the rows, unless they are encoded for an equal key already. */
    void encode(Object key, Function<Chunk, Block> encoder) {
        if (!key.equals(encodedFor)) {
            block = encoder.apply(chunk);
            encodedFor = key;
            faded = null;
        }
    }

    private Block faded(Decay decay) {
        if (faded == null || !decay.equals(fadedBy)) {
            faded = decay.weigh(Objects.requireNonNull(block), 0);
            fadedBy = decay;
            statistics = null;
        }
        return faded;
    }

    /** The encoded rows, weighted for a window that ends at that row. */
    Block block(Decay decay, long windowEnd) {
        Block rows = decay.fades() ? faded(decay) : Objects.requireNonNull(block);
        double[] weights = rows.weights();
        double factor = decay.at(windowEnd - lastRow);
        return factor == 1 || weights == null ? rows : rows.with(rows.targets(), Vectors.times(factor, weights));
    }

    /** Their statistics, weighted likewise. It is kept only where it is smaller than the rows. */
    SufficientStatistics statistics(int width, Decay decay, long windowEnd) {
        Block rows = faded(decay);
        SufficientStatistics summed = statistics != null
                ? statistics
                : SufficientStatistics.of(new Rows(List.of(rows), width).slices(), width);
        statistics = 4L * width * width <= Math.max(chunk.bytes(), 16_384) ? summed : null;
        double factor = decay.at(windowEnd - lastRow);
        return factor == 1 ? summed : summed.times(factor);
    }
}
