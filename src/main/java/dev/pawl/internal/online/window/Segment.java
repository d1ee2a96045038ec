package dev.pawl.internal.online.window;

import dev.pawl.internal.data.Block;
import dev.pawl.internal.data.Rows;
import dev.pawl.internal.input.cells.CellGrid;
import dev.pawl.internal.input.cells.Cells;
import dev.pawl.internal.input.schema.Census;
import dev.pawl.internal.input.schema.Encoder;
import dev.pawl.internal.input.schema.Roles;
import dev.pawl.internal.input.text.Chunk;
import dev.pawl.internal.kernel.Vectors;
import dev.pawl.internal.online.intake.NumberedChunk;
import dev.pawl.internal.problem.certificate.SufficientStatistics;
import dev.pawl.internal.terms.FilledCells;
import java.util.Arrays;
import java.util.DoubleSummaryStatistics;
import java.util.List;
import java.util.Objects;
import java.util.function.BiFunction;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * Neighbouring rows of a window, with what has been worked out from them. That is kept for as long as the window's
 * schema leaves it true, so a refit pays only for the segments at the two ends.
 */
final class Segment {

    private final NumberedChunk rows;
    private final DoubleSummaryStatistics times;
    private @Nullable Census census;
    private @Nullable Object encodedFor;
    private @Nullable Block block;
    private int[] filled = new int[0];
    /** The block with its weights faded to its own last row, and the statistics of that. */
    private @Nullable Block faded;

    private Decay fadedBy = Decay.NONE;
    private @Nullable SufficientStatistics statistics;

    Segment(NumberedChunk rows) {
        this.rows = rows;
        this.times = Arrays.stream(rows.times()).summaryStatistics();
    }

    NumberedChunk rows() {
        return rows;
    }

    Chunk chunk() {
        return rows.chunk();
    }

    /** The earliest of its times; ∞ where it has none. */
    double oldest() {
        return times.getMin();
    }

    Census census(Roles roles) {
        if (census == null) {
            census = Census.of(rows.cells(), roles);
        }
        return census;
    }

    /** The census with each row weighted by its age as well, for the means that fill missing cells. */
    Census decayedCensus(Roles roles, Decay decay, double windowEnd) {
        Cells cells = (Cells) chunk();
        int width = cells.names().size();
        int weight = cells.names().indexOf(Objects.requireNonNullElse(roles.weight(), ""));
        CellGrid grid = CellGrid.of(
                cells.rows(),
                width + 1,
                (row, column) -> column < width
                        ? cells.at(row, column)
                        : (weight < 0 ? 1 : cells.at(row, weight)) * decay.at(windowEnd - decay.position(rows, row)));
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
    void encode(Object key, BiFunction<Chunk, Encoder.Listener, Block> encoder) {
        if (!key.equals(encodedFor)) {
            FilledCells listener = new FilledCells();
            block = encoder.apply(chunk(), listener);
            filled = listener.places();
            encodedFor = key;
            faded = null;
        }
    }

    /** The missing numbers of the encoded rows, as {@link FilledCells} lists them. */
    int[] filled() {
        return filled;
    }

    /** Where its newest row stands, in the decay's unit. */
    double end(Decay decay) {
        return decay.byTime() ? times.getMax() : (double) rows.lastRow();
    }

    private Block faded(Decay decay) {
        if (faded == null || !decay.equals(fadedBy)) {
            faded = decay.weigh(Objects.requireNonNull(block), row -> end(decay) - decay.position(rows, row));
            fadedBy = decay;
            statistics = null;
        }
        return faded;
    }

    /** The encoded rows, weighted for a window that ends there. */
    Block block(Decay decay, double windowEnd) {
        Block encoded = decay.fades() ? faded(decay) : Objects.requireNonNull(block);
        double[] weights = encoded.weights();
        double factor = decay.at(windowEnd - end(decay));
        return factor == 1 || weights == null
                ? encoded
                : encoded.with(encoded.targets(), Vectors.times(factor, weights));
    }

    /** Their statistics, weighted likewise. It is kept only where it is smaller than the rows. */
    SufficientStatistics statistics(int width, Decay decay, double windowEnd) {
        Block encoded = faded(decay);
        SufficientStatistics summed = statistics != null
                ? statistics
                : SufficientStatistics.of(new Rows(List.of(encoded), width).slices(), width);
        statistics = 4L * width * width <= Math.max(chunk().bytes(), 16_384) ? summed : null;
        double factor = decay.at(windowEnd - end(decay));
        return factor == 1 ? summed : summed.times(factor);
    }
}
