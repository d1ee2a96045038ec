package dev.pawl.internal.online.intake;

import dev.pawl.api.Window;
import dev.pawl.internal.input.text.Chunk;
import dev.pawl.internal.wording.Words;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.function.Consumer;
import java.util.stream.IntStream;
import java.util.stream.LongStream;
import org.jspecify.annotations.Nullable;

/**
 * One change to a stream, which is learnt whole.
 *
 * @param edits of earlier rows, which come first
 * @param lastRow the number of the last row that the stream has taken
 * @param conventions of the stream, with this change in it
 * @param goal where the definition changes with it
 * @param served for each of its rows, where they were predicted before their targets came; otherwise empty
 */
public record Arrival(
        List<Edit> edits,
        List<NumberedChunk> chunks,
        long lastRow,
        Conventions conventions,
        @Nullable StreamDefinition goal,
        List<ServedMargins> served) {
    /** One under the same definition. */
    public Arrival(List<Edit> edits, List<NumberedChunk> chunks, long lastRow, Conventions conventions) {
        this(edits, chunks, lastRow, conventions, null, List.of());
    }

    /** The same rows, for which those predictions were served. */
    public Arrival with(List<ServedMargins> predictions) {
        return new Arrival(edits, chunks, lastRow, conventions, goal, predictions);
    }

    /** Numbers admitted rows that follow that many, gives them their times, and tells what is odd about those. */
    public static Arrival of(
            StreamDefinition goal,
            List<Chunk> admitted,
            long rowsBefore,
            Conventions conventions,
            Consumer<String> notices) {
        List<NumberedChunk> chunks = new ArrayList<>();
        long lastRow = rowsBefore;
        for (Chunk chunk : admitted) {
            lastRow += chunk.rows();
            chunks.add(new NumberedChunk(chunk, lastRow));
        }
        if (!goal.byTime() || chunks.isEmpty()) {
            return new Arrival(List.of(), chunks, lastRow, conventions);
        }
        double[] times = admitted.stream()
                .map(chunk -> RowTimes.of(chunk, goal, conventions))
                .flatMapToDouble(Arrays::stream)
                .toArray();
        Clock.Step step = conventions
                .clock()
                .advance(LongStream.rangeClosed(rowsBefore + 1, lastRow).toArray(), times, goal.window());
        chunks.replaceAll(rows -> rows.at(Arrays.copyOfRange(
                step.counted(), (int) (rows.firstRow() - rowsBefore - 1), (int) (rows.end() - rowsBefore))));
        remark(times, rowsBefore, step.clock(), goal.window(), notices);
        return new Arrival(List.of(step.retimed()), chunks, lastRow, conventions.with(step.clock()));
    }

    private static void remark(double[] times, long rowsBefore, Clock clock, Window window, Consumer<String> notices) {
        int[] early = IntStream.range(0, times.length)
                .filter(k -> times[k] > clock.now() && Double.isFinite(clock.now()))
                .toArray();
        if (early.length > 0) {
            notices.accept(
                    "the time of row " + Words.firstOf(Long.toString(rowsBefore + early[0] + 1), early.length) + ", "
                            + Clock.spell(times[early[0]]) + ", is far ahead of the others; it counts as "
                            + Clock.spell(clock.now())
                            + " unless more rows bear it out");
        }
        long late = Arrays.stream(times)
                .filter(time -> time <= clock.cutoff(window))
                .count();
        if (late > 0) {
            notices.accept("left out " + Words.count(late, "row") + " from before the window, which ends at "
                    + Clock.spell(clock.now()) + "; if that time is wrong, delete the rows that have it");
        }
    }

    /** The heap that its cells take. */
    public long bytes() {
        return chunks.stream().mapToLong(rows -> rows.chunk().bytes()).sum();
    }
}
