package dev.pawl.internal.service;

import dev.pawl.internal.input.cells.Cells;
import dev.pawl.internal.online.intake.Arrival;
import dev.pawl.internal.online.intake.Clock;
import dev.pawl.internal.online.intake.Conventions;
import dev.pawl.internal.online.intake.Edit;
import dev.pawl.internal.online.intake.RowTimes;
import dev.pawl.internal.online.intake.StreamDefinition;
import dev.pawl.internal.service.definition.Definition;
import dev.pawl.internal.service.definition.Definitions;
import dev.pawl.internal.service.storage.StoredRows;
import dev.pawl.internal.service.storage.WaitingRows;
import java.sql.SQLException;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import java.util.stream.DoubleStream;
import java.util.stream.LongStream;

/**
 * A change to a model that brings no rows: a patch, or a deletion. It is made to the stored rows within one
 * transaction, and then tells what is to change in memory.
 */
final class Revision {
    private final StoredRows stored;
    private final long lastRow;
    private final List<Edit> edits = new ArrayList<>();
    private Definition definition;
    private Conventions conventions;
    private long growth;
    private long deleted;
    private long unremembered;

    /** No change yet to a model that has taken that many rows. */
    Revision(StoredRows stored, Definition definition, Conventions conventions, long lastRow) {
        this.stored = stored;
        this.definition = definition;
        this.conventions = conventions;
        this.lastRow = lastRow;
    }

    Definition definition() {
        return definition;
    }

    Conventions conventions() {
        return conventions;
    }

    /** What it does to the window. */
    Arrival arrival() {
        return new Arrival(edits, List.of(), lastRow, conventions, definition.goal(), List.of());
    }

    /** The bytes of heap by which the window grows. */
    long growth() {
        return growth;
    }

    /** The rows that it has deleted from the window. */
    long deleted() {
        return deleted;
    }

    /** Those that it has deleted while they waited for a label. */
    long unremembered() {
        return unremembered;
    }

    /** Changes the definition. A wider window does not get back the rows that have left the present one. */
    Revision redefine(Definition wanted) throws SQLException {
        StreamDefinition old = definition.goal();
        if (Definitions.areEqual(wanted.goal(), old)) {
            definition = wanted.with(old);
            return this;
        }
        StreamDefinition goal = wanted.goal().revised(old.revision() + 1, old.firstRow(lastRow));
        definition = wanted.with(goal);
        if (old.byTime() || goal.byTime()) {
            apply(stored.leftOver(old, lastRow, conventions.clock()));
        }
        if (goal.byTime()
                && !(old.byTime() && old.columns().time().equals(goal.columns().time()))) {
            readTimes(goal);
        }
        growth += stored.prune(goal, lastRow, conventions.clock());
        return this;
    }

    private void readTimes(StreamDefinition goal) throws SQLException {
        LongStream.Builder numbers = LongStream.builder();
        DoubleStream.Builder times = DoubleStream.builder();
        conventions = conventions.with(Clock.NONE);
        stored.visit(1, lastRow, rows -> {
            Arrays.stream(rows.numbers()).forEach(numbers);
            Arrays.stream(RowTimes.of(rows.chunk() instanceof Cells ? rows.cells() : rows.chunk(), goal, conventions))
                    .forEach(times);
            return true;
        });
        long[] all = numbers.build().toArray();
        if (all.length > 0) {
            Clock.Step step = Clock.NONE.advance(all, times.build().toArray(), goal.window());
            conventions = conventions.with(step.clock());
            apply(new Edit(all, step.counted()));
        }
    }

    /** Deletes rows, also those that a chunk still has though they have left the window. */
    Revision delete(Deletion deletion) throws SQLException {
        StreamDefinition goal = definition.goal();
        Clock clock = conventions.clock();
        LongStream.Builder found = LongStream.builder();
        deletion.find(stored, conventions.spelling(Objects.requireNonNullElse(goal.id(), "")), (rows, row) -> {
            found.add(rows.number(row));
            deleted += goal.holds(rows, lastRow, clock).test(row) ? 1 : 0;
        });
        unremembered = new WaitingRows(stored.database(), stored.model()).remove(deletion.ids());
        Edit edit = new Edit(found.build().toArray());
        apply(edit);
        if (goal.byTime() && stored.newest() < clock.now()) {
            // The clock goes back to the rows that are left, which must bring back none that had left the window.
            apply(stored.leftOver(goal, lastRow, clock));
        }
        conventions = conventions.withLabels(labelsAfter(edit)).with(clock.without(edit, stored.newest()));
        definition = definition.with(goal.revised(goal.revision() + Long.signum(deleted), goal.earliestRow()));
        return this;
    }

    private void apply(Edit edit) throws SQLException {
        growth += stored.apply(edit);
        edits.add(edit);
    }

    /** The last row of each label that is left. A stray label so goes with its rows, and makes room for another. */
    private Map<String, Long> labelsAfter(Edit edit) throws SQLException {
        Map<String, Long> lastRows = new HashMap<>(conventions.labelRows());
        Set<String> sought = new HashSet<>(lastRows.keySet());
        lastRows.values().removeIf(row -> edit.touches(row, row));
        sought.removeAll(lastRows.keySet());
        if (!sought.isEmpty()) {
            stored.visitBackwards(rows -> {
                for (int row = rows.rows() - 1; row >= 0 && !sought.isEmpty(); row--) {
                    String label = conventions.label(rows.chunk(), row);
                    if (sought.remove(label)) {
                        lastRows.put(label, rows.number(row));
                    }
                }
                return !sought.isEmpty();
            });
        }
        return lastRows;
    }
}
