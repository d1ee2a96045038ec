package dev.pawl.internal.online.window;

import dev.pawl.internal.input.cells.Cells;
import dev.pawl.internal.input.schema.Levels;
import java.util.Arrays;
import java.util.IdentityHashMap;
import java.util.List;
import java.util.Objects;
import java.util.Set;
import java.util.stream.IntStream;

/**
 * The levels of one column of a window. A cell is looked up once, when its segment comes. A level keeps its code when
 * its last row leaves, so no other code shifts until the column is {@linkplain #compact compacted}.
 */
final class WindowLevels {
    private final String column;
    private final IdentityHashMap<Segment, int[]> codes = new IdentityHashMap<>();
    private Levels met = new Levels();

    /** The rows of each code, and the codes that have any. */
    private int[] rows = new int[0];

    private int[] live = new int[0];
    private int compactions;

    WindowLevels(String column) {
        this.column = column;
    }

    /** Takes the segments that have come and drops those that have gone, and gives the levels that rows now have. */
    Levels follow(Set<Segment> segments, String target) {
        codes.forEach((segment, ofRows) -> count(segments.contains(segment) ? new int[0] : ofRows, -1));
        codes.keySet().retainAll(segments);
        for (Segment segment : segments) {
            codes.computeIfAbsent(segment, fresh -> count(met.add((Cells) fresh.chunk(), column, target), 1));
        }
        int count = 0;
        live = new int[met.size()];
        for (int code = 0; code < live.length; code++) {
            live[count] = code;
            count += rows[code] > 0 ? 1 : 0;
        }
        live = Arrays.copyOf(live, count);
        if (met.size() > 2 * count + Layout.FEWEST_LEVELS) {
            compact();
        }
        return met.only(live, rows);
    }

    private int[] count(int[] ofRows, int each) {
        rows = met.size() <= rows.length ? rows : Arrays.copyOf(rows, met.size() + met.size() / 4);
        for (int code : ofRows) {
            if (code != Levels.NONE) {
                rows[code] += each;
            }
        }
        return ofRows;
    }

    /** Forgets the levels without rows. The others keep their order. */
    void compact() {
        if (live.length == met.size()) {
            return;
        }
        int[] moved = byCode(new int[0]);
        for (int[] ofRows : codes.values()) {
            for (int row = 0; row < ofRows.length; row++) {
                ofRows[row] = ofRows[row] == Levels.NONE ? Levels.NONE : moved[ofRows[row]];
            }
        }
        met = met.only(live, rows);
        rows = Arrays.stream(live).map(code -> rows[code]).toArray();
        live = IntStream.range(0, live.length).toArray();
        compactions++;
    }

    /** For each code, the place that its level has among those with rows, or what that is mapped to. */
    int[] byCode(int[] places) {
        int[] byCode = new int[met.size()];
        for (int k = 0; k < live.length; k++) {
            byCode[live[k]] = places.length == 0 ? k : places[k];
        }
        return byCode;
    }

    /** The codes of the levels that have rows, rising. */
    int[] live() {
        return live;
    }

    /** The codes that are given out. */
    int size() {
        return met.size();
    }

    /** What stays equal for as long as no code shifts. */
    Object numbering() {
        return List.of(this, compactions);
    }

    int[] codes(Segment segment) {
        return Objects.requireNonNull(codes.get(segment));
    }
}
