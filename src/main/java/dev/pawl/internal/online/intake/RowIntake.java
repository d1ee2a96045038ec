package dev.pawl.internal.online.intake;

import dev.pawl.api.Row;
import dev.pawl.internal.input.RowChunks;
import dev.pawl.internal.input.cells.MissingMarks;
import dev.pawl.internal.input.text.Chunk;
import dev.pawl.internal.input.text.Place;
import java.util.List;
import java.util.Objects;
import org.slf4j.LoggerFactory;

/** Admits the public API's rows to one stream, and numbers them. */
public final class RowIntake {
    private final StreamDefinition goal;
    private Conventions conventions;
    private long lastRow;

    /** The intake of a new stream. */
    public RowIntake(StreamDefinition goal) {
        this.goal = goal;
        this.conventions = Conventions.first(goal);
    }

    /** The next rows, of which there is at least one. */
    public List<Arrival> take(List<Row> rows) {
        long first = lastRow + 1;
        boolean named = Objects.requireNonNullElse(
                conventions.named(), rows.get(0).cells().isPresent());
        Admission admission = new Admission(goal, conventions, lastRow, false);
        Chunk chunk = admission.admit(
                RowChunks.of(rows, named, first, true, MissingMarks.USUAL),
                row -> new Place(RowChunks.SOURCE, first + row, ""));
        Arrival arrival = Arrival.of(
                goal,
                List.of(chunk),
                lastRow,
                admission.conventions(),
                LoggerFactory.getLogger(RowIntake.class)::debug);
        conventions = arrival.conventions();
        lastRow = arrival.lastRow();
        return List.of(arrival);
    }
}
