package dev.pawl.internal.input.schema;

import dev.pawl.internal.input.cells.Cells;
import dev.pawl.internal.input.cells.ColumnRule;
import java.util.ArrayDeque;
import java.util.Deque;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import java.util.stream.Collectors;

/** The chunks of a table that wait for its schema. Each is counted as it comes, and its texts become codes. */
public final class CodedTable {
    private final Roles roles;
    private final String groupColumn;
    private final Deque<CodedCells> chunks = new ArrayDeque<>();
    private final Census census = new Census();
    private final Map<String, Levels> levels = new HashMap<>();
    private long chunkBytes;

    /** A table that keeps that column of groups, though it is no feature; "" for none. */
    public CodedTable(Roles roles, String groupColumn) {
        this.roles = roles;
        this.groupColumn = groupColumn;
    }

    /** Adds a chunk to which the roles have been {@linkplain Roles#apply applied}. */
    public void add(Cells cells) {
        Census ofChunk = Census.of(cells, roles);
        census.add(ofChunk);
        chunks.add(CodedCells.of(cells, ofChunk, roles, groupColumn, levels));
        chunkBytes += chunks.getLast().bytes();
    }

    public Roles roles() {
        return roles;
    }

    public Census census() {
        return census;
    }

    /** The chunks, which their encoder uses up. */
    public Deque<CodedCells> chunks() {
        return chunks;
    }

    /** The heap that the chunks and the levels take. */
    public long bytes() {
        return chunkBytes + levels.values().stream().mapToLong(Levels::bytes).sum();
    }

    /** Has all lines count on from that many, which came before the table's first in its file. */
    public void startAfter(long lines) {
        for (int left = chunks.size(); left > 0; left--) {
            CodedCells chunk = chunks.remove();
            chunks.add(
                    new CodedCells(chunk.rest().from(chunk.rest().firstLine() + lines), chunk.coded(), chunk.codes()));
        }
        census.startAfter(lines);
        levels.values().forEach(column -> column.startAfter(lines));
    }

    /** The levels of those columns, with those in the chunks where a column had only numbers. Call it once. */
    public Map<String, Levels> levelsOf(Set<String> columns) {
        Map<String, Levels> found = new LinkedHashMap<>();
        columns.forEach(name -> found.put(name, levels.computeIfAbsent(name, unseen -> new Levels())));
        if (!found.isEmpty()) {
            chunks.forEach(chunk -> Levels.add(chunk.rest(), found, roles.target()));
        }
        return found;
    }

    /** Reads the columns that have those rules as numbers, and counts the cells again. */
    public Census measure(Map<String, ColumnRule> units) {
        Census measured = new Census();
        for (int left = chunks.size(); left > 0; left--) {
            CodedCells chunk = chunks.remove().decoded(units.keySet(), levels);
            measured.add(Census.measured(chunk.rest(), roles.with(units)));
            chunks.add(chunk);
        }
        return measured;
    }

    /**
     * For each text column of a schema that other rows have had a say in, the place there of each of this table's
     * codes.
     */
    public Map<String, int[]> placesIn(TableSchema schema) {
        return schema.columns().stream()
                .filter(column -> column.isText() && levels.containsKey(column.name()))
                .collect(Collectors.toMap(Column::name, column -> Objects.requireNonNull(levels.get(column.name()))
                        .placesAmong(column.levels())));
    }
}
