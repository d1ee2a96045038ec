package dev.pawl.internal.online.intake;

import dev.pawl.internal.input.text.Chunk;
import java.util.ArrayList;
import java.util.List;

/**
 * One change to the rows of a stream, which is learnt whole.
 *
 * @param edits of earlier rows, which come first
 * @param lastRow the number of the last row that the stream has taken
 * @param conventions of the stream, with this change in it
 */
public record Arrival(List<Edit> edits, List<NumberedChunk> chunks, long lastRow, Conventions conventions)
        implements StreamInput {
    /** Admitted rows that follow that many. */
    public static Arrival of(List<Chunk> admitted, long rowsBefore, Conventions conventions) {
        List<NumberedChunk> chunks = new ArrayList<>();
        long lastRow = rowsBefore;
        for (Chunk chunk : admitted) {
            lastRow += chunk.rows();
            chunks.add(new NumberedChunk(chunk, lastRow));
        }
        return new Arrival(List.of(), chunks, lastRow, conventions);
    }

    /** The heap that its cells take. */
    public long bytes() {
        return chunks.stream().mapToLong(rows -> rows.chunk().bytes()).sum();
    }
}
