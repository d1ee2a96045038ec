package dev.pawl.internal.service;

import akka.http.javadsl.model.HttpRequest;
import dev.pawl.internal.input.cells.Cells;
import dev.pawl.internal.input.cells.Texts;
import dev.pawl.internal.online.intake.Arrival;
import dev.pawl.internal.online.intake.Conventions;
import dev.pawl.internal.online.intake.Edit;
import dev.pawl.internal.online.intake.StreamDefinition;
import dev.pawl.internal.service.http.Refusal;
import dev.pawl.internal.service.storage.StoredRows;
import java.sql.SQLException;
import java.util.Arrays;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.OptionalLong;
import java.util.Set;
import java.util.function.LongConsumer;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.LongStream;

/**
 * The rows that a user wants forgotten.
 *
 * @param ids those that they go by; empty where they go by their numbers, from one to another
 */
record Deletion(long from, long to, Set<String> ids) {
    /** Those that a request's query names. */
    static Deletion of(HttpRequest request, StreamDefinition goal) {
        OptionalLong from = Router.number(request, "from", "a row");
        OptionalLong to = Router.number(request, "to", "a row");
        Set<String> ids =
                request.getUri().query().getAll("id").stream().map(Texts::clean).collect(Collectors.toSet());
        if (ids.isEmpty()
                ? from.isEmpty() || to.isEmpty() || from.getAsLong() > to.getAsLong()
                : from.isPresent() || to.isPresent() || ids.contains("")) {
            throw new Refusal(
                    400, "name the rows by their numbers, as in ?from=101&to=200, or by their id, as in ?id=a17");
        } else if (!ids.isEmpty() && goal.id() == null) {
            throw new Refusal(
                    400, "the model's rows have no ids; patch \"id\" to name their column, or give from and to");
        }
        return new Deletion(from.orElse(1), to.orElse(Long.MAX_VALUE), ids);
    }

    /**
     * The model without them. A chunk may still have some that have left the window, and those go too.
     *
     * @param inWindow is told how many of them the window has
     */
    Store.Revision of(
            StoredRows stored, Definition definition, long lastRow, Conventions conventions, LongConsumer inWindow)
            throws SQLException {
        StreamDefinition goal = definition.goal();
        Edit edit = new Edit(find(stored, goal.id() == null ? "" : conventions.spelling(goal.id())));
        long count = Arrays.stream(edit.rows())
                .filter(row -> row >= goal.firstRow(lastRow))
                .count();
        inWindow.accept(count);
        return new Store.Revision(
                definition.with(goal.revised(goal.revision() + (count > 0 ? 1 : 0), goal.earliestRow())),
                new Arrival(
                        List.of(edit),
                        List.of(),
                        lastRow,
                        conventions.withLabels(labelsAfter(edit, stored, conventions))));
    }

    private long[] find(StoredRows stored, String idColumn) throws SQLException {
        LongStream.Builder found = LongStream.builder();
        StoredRows.Visitor finder = rows -> {
            int column = rows.chunk() instanceof Cells cells ? cells.names().indexOf(idColumn) : -1;
            IntStream.range(0, rows.rows())
                    .filter(row -> ids.isEmpty()
                            ? rows.number(row) >= from && rows.number(row) <= to
                            : column >= 0 && ids.contains(((Cells) rows.chunk()).key(row, column)))
                    .forEach(row -> found.add(rows.number(row)));
            return true;
        };
        if (ids.size() == 1) {
            stored.visitWith(ids.iterator().next(), finder);
        } else {
            stored.visit(from, to, finder);
        }
        return found.build().toArray();
    }

    /** The last row of each label that is left. A stray label so goes with its rows, and makes room for another. */
    private static Map<String, Long> labelsAfter(Edit edit, StoredRows stored, Conventions conventions)
            throws SQLException {
        Map<String, Long> lastRows = new HashMap<>(conventions.labelRows());
        Set<String> sought = new HashSet<>(lastRows.keySet());
        lastRows.values().removeIf(row -> edit.touches(row, row));
        sought.removeAll(lastRows.keySet());
        if (!sought.isEmpty()) {
            stored.visitBackwards(rows -> {
                for (int row = rows.rows() - 1; row >= 0 && !sought.isEmpty(); row--) {
                    String label = conventions.label(rows.chunk(), row);
                    if (!edit.touches(rows.number(row), rows.number(row)) && sought.remove(label)) {
                        lastRows.put(label, rows.number(row));
                    }
                }
                return !sought.isEmpty();
            });
        }
        return lastRows;
    }
}
