package dev.pawl.internal.service;

import akka.http.javadsl.model.HttpRequest;
import dev.pawl.internal.input.cells.CellNumbers;
import dev.pawl.internal.input.cells.Cells;
import dev.pawl.internal.input.cells.Spelt;
import dev.pawl.internal.input.cells.Texts;
import dev.pawl.internal.online.intake.NumberedChunk;
import dev.pawl.internal.online.intake.StreamDefinition;
import dev.pawl.internal.service.http.Refusal;
import dev.pawl.internal.service.storage.StoredRows;
import dev.pawl.internal.wording.Words;
import java.sql.SQLException;
import java.util.OptionalLong;
import java.util.Set;
import java.util.function.ObjIntConsumer;
import java.util.stream.Collectors;
import java.util.stream.IntStream;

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

    /** Tells of each stored row that it names, oldest first, by its chunk and its place there. */
    void find(StoredRows stored, String idColumn, ObjIntConsumer<NumberedChunk> found) throws SQLException {
        // Rows that were stored before their column was named as the id have lost how their numbers were written.
        Set<String> numbers = ids.stream()
                .map(id -> new CellNumbers().read(id, '.'))
                .filter(Double::isFinite)
                .map(Words::number)
                .collect(Collectors.toSet());
        StoredRows.Visitor finder = rows -> {
            int column = rows.chunk() instanceof Cells cells ? cells.names().indexOf(idColumn) : -1;
            IntStream.range(0, rows.rows())
                    .filter(row -> ids.isEmpty()
                            ? rows.number(row) >= from && rows.number(row) <= to
                            : column >= 0
                                    && (ids.contains(((Cells) rows.chunk()).key(row, column))
                                            || isNumber((Cells) rows.chunk(), row, column, numbers)))
                    .forEach(row -> found.accept(rows, row));
            return true;
        };
        if (ids.size() == 1) {
            stored.visitWith(ids.iterator().next(), finder);
        } else {
            stored.visit(from, to, finder);
        }
    }

    private static boolean isNumber(Cells cells, int row, int column, Set<String> numbers) {
        double cell = cells.at(row, column);
        return !Double.isNaN(cell) && !Spelt.isCrowded(cell) && numbers.contains(Words.number(cell));
    }
}
