package dev.pawl.internal.online.intake;

import dev.pawl.internal.input.cells.Cells;
import dev.pawl.internal.input.schema.IndexedChunk;
import dev.pawl.internal.input.text.Chunk;
import dev.pawl.internal.kernel.Vectors;
import java.util.Arrays;
import java.util.List;
import java.util.function.IntPredicate;
import java.util.stream.IntStream;
import java.util.stream.LongStream;
import org.jspecify.annotations.Nullable;

/**
 * Rows of a stream with their numbers, which rise, and have gaps where rows have been taken out.
 *
 * @param end the number of the last row that the chunk came with
 * @param before for each row, by how much its number is below that; empty where there is no gap
 * @param times the time that each row counts as; empty where the stream does not go by time
 */
public record NumberedChunk(Chunk chunk, long end, int[] before, double[] times) {
    /** Rows without a gap, up to that number. */
    public NumberedChunk(Chunk chunk, long end) {
        this(chunk, end, new int[0], new double[0]);
    }

    public int rows() {
        return chunk.rows();
    }

    /** The number of the row at that place. */
    public long number(int row) {
        return end - (before.length == 0 ? rows() - 1 - row : before[row]);
    }

    public long firstRow() {
        return number(0);
    }

    public long lastRow() {
        return number(rows() - 1);
    }

    /** The numbers of all its rows. */
    public long[] numbers() {
        return IntStream.range(0, rows()).mapToLong(this::number).toArray();
    }

    /** The same rows at those times. */
    public NumberedChunk at(double[] others) {
        return new NumberedChunk(chunk, end, before, others);
    }

    /** The latest of its times; −∞ where it has none. */
    public double newest() {
        return Arrays.stream(times).max().orElse(Double.NEGATIVE_INFINITY);
    }

    /** The heap that the rows take in a window, with their encoded copy. */
    public long heap() {
        return (chunk instanceof Cells ? 2 : 1) * chunk.bytes() + 4L * before.length + 8L * times.length;
    }

    /** The cells, whose messages name each row by its number. */
    public Cells cells() {
        int[] lines =
                IntStream.range(0, rows()).map(row -> (int) (end - number(row))).toArray();
        return ((Cells) chunk).placed("the stream", -end, lines, List.of());
    }

    /** The rows at the chosen places: these themselves where that is all, and null where it is none. */
    public @Nullable NumberedChunk select(IntPredicate chosen) {
        int[] kept = IntStream.range(0, rows()).filter(chosen).toArray();
        if (kept.length == 0 || kept.length == rows()) {
            return kept.length == 0 ? null : this;
        }
        Chunk part = chunk instanceof IndexedChunk indexed ? indexed.select(chosen) : ((Cells) chunk).select(kept);
        return numbered(
                part,
                end,
                Arrays.stream(kept).mapToLong(this::number),
                times.length == 0 ? times : Vectors.pick(times, kept));
    }

    /** The same rows without the texts of those that were taken out. */
    public NumberedChunk withoutSpareTexts() {
        return chunk instanceof Cells cells
                ? new NumberedChunk(
                        cells.only(IntStream.range(0, cells.names().size()).toArray()), end, before, times)
                : this;
    }

    /** One chunk of neighbouring ones; null where that would be too large. */
    public static @Nullable NumberedChunk join(List<NumberedChunk> parts) {
        Chunk joined = Joiner.join(parts.stream().map(NumberedChunk::chunk).toList());
        long end = parts.get(parts.size() - 1).end;
        double[] times = parts.stream()
                .flatMapToDouble(part -> Arrays.stream(part.times))
                .toArray();
        return joined == null || end - parts.get(0).firstRow() > Integer.MAX_VALUE
                ? null
                : numbered(
                        joined,
                        end,
                        parts.stream().map(NumberedChunk::numbers).flatMapToLong(Arrays::stream),
                        times.length == joined.rows() ? times : new double[0]);
    }

    private static NumberedChunk numbered(Chunk chunk, long end, LongStream numbers, double[] times) {
        int[] before = numbers.mapToInt(number -> (int) (end - number)).toArray();
        return new NumberedChunk(chunk, end, before[0] == before.length - 1 ? new int[0] : before, times);
    }
}
