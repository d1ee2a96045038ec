package dev.pawl.internal.input;

import dev.pawl.internal.input.cells.Cells;
import dev.pawl.internal.input.cells.Header;
import dev.pawl.internal.input.cells.NameIndex;
import dev.pawl.internal.input.files.Part;
import dev.pawl.internal.input.source.RowSource;
import dev.pawl.internal.input.text.Chunk;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Queue;

/** The cells of some columns of one file as they are written, for {@code predict} to copy. */
final class KeptCells {
    private final List<String> columns;
    private final Part part;
    /** For each column its place in the file, or −1. */
    private final int[] places;

    private final Queue<String> written = new ArrayDeque<>();
    private final boolean copies;

    KeptCells(List<String> columns, Part part, RowSource rows) {
        Header header = rows.header();
        NameIndex names = new NameIndex(header == null || columns.isEmpty() ? List.of() : header.names());
        this.columns = columns;
        this.part = part;
        this.places = columns.stream().mapToInt(names::find).toArray();
        this.copies =
                rows.copy(Arrays.stream(places).filter(place -> place >= 0).toArray(), written::add);
    }

    /** Those of the next chunk, row after row. */
    List<String> of(Chunk chunk) {
        List<String> cells = new ArrayList<>();
        for (int at = 0; chunk instanceof Cells table && at < table.rows() * places.length; at++) {
            String column = columns.get(at % places.length);
            if (copies && places[at % places.length] >= 0) {
                cells.add(written.remove());
            } else {
                cells.add(
                        part.keyNames().contains(column)
                                ? part.key(column)
                                : table.spell(table.at(
                                        at / places.length, table.names().indexOf(column))));
            }
        }
        return cells;
    }
}
