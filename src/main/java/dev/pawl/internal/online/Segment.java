package dev.pawl.internal.online;

import dev.pawl.internal.data.Block;
import dev.pawl.internal.data.Rows;
import dev.pawl.internal.input.cells.Cells;
import dev.pawl.internal.input.schema.Census;
import dev.pawl.internal.input.schema.Roles;
import dev.pawl.internal.input.text.Chunk;
import dev.pawl.internal.kernel.Vectors;
import dev.pawl.internal.problem.certificate.Summary;
import java.util.Arrays;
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
    private final StreamDefinition goal;
    private final Chunk chunk;
    private final long lastRow;
    private @Nullable Census census;
    private @Nullable Object encodedFor;
    private @Nullable Block block;
    private @Nullable Summary summary;

    Segment(StreamDefinition goal, Chunk chunk, long lastRow) {
        this.goal = goal;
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
            census = Census.of((Cells) chunk, roles);
        }
        return census;
    }

    /** The census with each row weighted by its age as well, for the means that fill missing cells. */
    Census decayedCensus(Roles roles, long windowEnd) {
        Cells cells = (Cells) chunk;
        int width = cells.names().size();
        int weight = cells.names().indexOf(Objects.requireNonNullElse(roles.weight(), ""));
        double[] values = new double[cells.rows() * (width + 1)];
        for (int row = 0; row < cells.rows(); row++) {
            System.arraycopy(cells.values(), row * width, values, row * (width + 1), width);
            values[row * (width + 1) + width] =
                    (weight < 0 ? 1 : cells.at(row, weight)) * goal.decay(windowEnd - firstRow() - row);
        }
        List<String> names =
                Stream.concat(cells.names().stream(), Stream.of("")).toList();
        return Census.of(
                new Cells(
                        cells.source(),
                        names,
                        values,
                        cells.firstLine(),
                        cells.lines(),
                        cells.texts(),
                        cells.textEnds(),
                        false),
                new Roles(
                        roles.target(),
                        "",
                        roles.ignored(),
                        roles.text(),
                        roles.unnamed(),
                        roles.missing(),
                        roles.marks()));
    }

    /** Encodes the rows, unless they are encoded for an equal key already. Weights decay to this segment's last row. */
    void encode(Object key, Function<Chunk, Block> encoder) {
        if (!key.equals(encodedFor)) {
            Block encoded = encoder.apply(chunk);
            if (goal.window().halfLife().isPresent()) {
                double[] weights = new double[encoded.rows()];
                Arrays.setAll(weights, row -> encoded.weight(row) * goal.decay(weights.length - 1L - row));
                block = encoded.with(encoded.targets(), weights);
            } else {
                block = encoded;
            }
            encodedFor = key;
            summary = null;
        }
    }

    /** The encoded rows, weighted for a window that ends at that row. */
    Block block(long windowEnd) {
        Block encoded = Objects.requireNonNull(block);
        double[] weights = encoded.weights();
        double decay = goal.decay(windowEnd - lastRow);
        return decay == 1 || weights == null ? encoded : encoded.with(encoded.targets(), Vectors.times(decay, weights));
    }

    /** Their summary, weighted likewise. It is kept only where it is smaller than the rows. */
    Summary summary(int width, long windowEnd) {
        Summary own = summary != null
                ? summary
                : Summary.of(new Rows(List.of(Objects.requireNonNull(block)), width).slices(), width);
        summary = 4L * width * width <= Math.max(chunk.bytes(), 16_384) ? own : null;
        double decay = goal.decay(windowEnd - lastRow);
        return decay == 1 ? own : own.times(decay);
    }
}
