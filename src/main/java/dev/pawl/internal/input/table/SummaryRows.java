package dev.pawl.internal.input.table;

import dev.pawl.internal.input.cells.Cells;
import dev.pawl.internal.input.text.Chunk;
import dev.pawl.internal.wording.Words;
import java.util.ArrayDeque;
import java.util.BitSet;
import java.util.Deque;
import java.util.HashMap;
import java.util.LinkedHashSet;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.function.Consumer;
import java.util.function.DoublePredicate;
import java.util.function.Predicate;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/**
 * Leaves out the rows in which a report sums up its others: totals and subtotals, above or below their rows, and means,
 * least and largest values. It knows them by their names and by adding up, and so passes chunks on one behind.
 */
final class SummaryRows implements Consumer<Chunk> {
    /** The earlier subtotals from which a later one may run. */
    private static final int MOST_SECTIONS = 256;

    /** A first or last row without a name is a total where it adds up this many rows, and with fewer it may be one. */
    private static final int SURE_ROWS = 5;

    private static final int DOUBTFUL_ROWS = 3;

    private final View view;
    private final int width;
    private final Consumer<Chunk> consumer;
    private final Set<String> notices;
    private final RunningSums above;
    private final Deque<RunningSums> sections = new ArrayDeque<>();

    /** For labels that ordinary rows have had, by how many those outnumber the summaries. From two on it is a level. */
    private final Map<String, Integer> levels = new HashMap<>();

    private final Set<String> droppedLabels = new LinkedHashSet<>();
    private @Nullable Page held;
    private boolean begun;
    private boolean afterTotal;

    /** Whether totals may stand above their rows, as the first row shows. */
    private boolean headed;

    /**
     * What is read. Predictions keep a line for each row, so for them only the summaries at the end go, and only where
     * they add up.
     */
    record View(boolean learning, boolean fromStart, boolean toEnd) {}

    SummaryRows(View view, int width, Consumer<Chunk> consumer, Set<String> notices) {
        this.view = view;
        this.width = width;
        this.consumer = consumer;
        this.notices = notices;
        this.above = new RunningSums(width);
    }

    /** A chunk with the names that its texts are. */
    private record Page(Cells cells, Map<Integer, SummaryName> names) {
        /** The row's first cell that is such a name; NaN where none is. */
        double label(int row) {
            for (int column = 0; !names.isEmpty() && column < cells.names().size(); column++) {
                double cell = cells.at(row, column);
                if (Cells.isText(cell) && names.containsKey(Cells.textNumber(cell))) {
                    return cell;
                }
            }
            return Double.NaN;
        }

        @Nullable
        SummaryName name(int row) {
            return Cells.isText(label(row)) ? names.get(Cells.textNumber(label(row))) : null;
        }

        boolean opensWithText(int row) {
            return IntStream.range(0, cells.names().size())
                    .mapToDouble(column -> cells.at(row, column))
                    .filter(cell -> !Cells.isMissing(cell))
                    .limit(1)
                    .allMatch(Cells::isText);
        }

        boolean has(int row, DoublePredicate kind) {
            return IntStream.range(0, cells.names().size()).anyMatch(column -> kind.test(cells.at(row, column)));
        }

        /** The last row that has a number and no such name; −1 where none has. */
        int lastOrdinary() {
            int row = cells.rows() - 1;
            while (row >= 0 && (name(row) != null || !has(row, cell -> !Double.isNaN(cell)))) {
                row--;
            }
            return row;
        }

        /** The sums of the rows without a name after that one, to the chunk's end or only to the next total. */
        RunningSums below(int row, boolean toNextTotal) {
            RunningSums sums = new RunningSums(cells.names().size());
            for (int next = row + 1; next < cells.rows() && !(toNextTotal && name(next) == SummaryName.SUM); next++) {
                if (name(next) == null) {
                    sums.add(cells, next);
                }
            }
            return sums;
        }
    }

    @Override
    public void accept(Chunk chunk) {
        Page next = new Page((Cells) chunk, SummaryName.in((Cells) chunk));
        next.cells().note(notices);
        if (next.cells().rows() > 0) {
            Optional.ofNullable(held)
                    .ifPresent(page -> pass(page, view.toEnd() && view.learning() && next.lastOrdinary() < 0));
            held = next;
        }
    }

    /** Passes on the last chunk. */
    void end() {
        Optional.ofNullable(held).ifPresent(page -> pass(page, view.toEnd()));
        if (!droppedLabels.isEmpty()) {
            notices.add("dropped each row that holds totals or another summary of the table: "
                    + Words.listed(droppedLabels));
        }
    }

    private void pass(Page page, boolean ends) {
        Cells cells = page.cells();
        int last = ends ? page.lastOrdinary() : cells.rows();
        BitSet dropped = new BitSet();
        for (int row = 0; row < cells.rows(); row++) {
            SummaryName name = page.name(row);
            boolean opens = !begun && view.fromStart();
            boolean summary = name != null
                    ? isSummary(page, row, name, row > last, !ends)
                    : (row == last || opens) && addsUpUnnamed(page, row, opens);
            afterTotal = summary && (afterTotal || name == SummaryName.SUM);
            headed |= summary && !begun;
            begun |= !summary;
            if (summary) {
                dropped.set(row, view.learning() ? row + 1 : cells.rows());
                droppedLabels.add(name == null ? "(no such name, but it adds up)" : cells.spell(page.label(row)));
            } else {
                above.add(cells, row);
            }
            if (name != null) {
                follow(page, row, name, summary);
            }
        }
        consumer.accept(
                dropped.isEmpty()
                        ? cells
                        : cells.select(IntStream.range(0, cells.rows())
                                .filter(row -> !dropped.get(row))
                                .toArray()));
    }

    private void follow(Page page, int row, SummaryName name, boolean summary) {
        String label = page.cells().spell(page.label(row));
        if (name == SummaryName.SUM && (summary || isPlainTotal(label))) {
            sections.addFirst(above.copy());
            if (sections.size() > Math.max(2, Math.min(MOST_SECTIONS, (1 << 16) / width))) {
                sections.removeLast();
            }
        }
        if (levels.containsKey(label) || (!summary && levels.size() < MOST_SECTIONS)) {
            levels.merge(label, summary ? -1 : 1, Integer::sum);
        }
        if (!summary && view.learning() && isPlainTotal(label)) {
            notices.add("kept the rows named " + Words.quoted(label)
                    + " that do not add up; if they hold totals, remove them");
        }
    }

    /** Not a name such as "Total Recall". */
    private static boolean isPlainTotal(String label) {
        return label.matches("(?i)(grand |sub[- ]?)?totals?:?");
    }

    /**
     * @param closes whether no ordinary row follows in the table
     * @param goesOn whether the table has rows beyond this chunk
     */
    private boolean isSummary(Page page, int row, SummaryName name, boolean closes, boolean goesOn) {
        Cells cells = page.cells();
        String label = cells.spell(page.label(row));
        boolean fresh = !levels.containsKey(label);
        if (!view.learning()) {
            return closes
                    && name != SummaryName.OTHER
                    && (fresh || name == SummaryName.SUM)
                    && above.bearOut(name, cells, row);
        } else if (name == SummaryName.SUM) {
            return levels.getOrDefault(label, 0) < 2
                    && (endsSection(sums -> sums.bearOut(name, cells, row))
                            || (fresh && isTotalByPlace(page, row, closes, goesOn)));
        }
        // "Average" is also a grade, and "Max" a name, so their place must speak for them too.
        return fresh
                && (((closes || afterTotal) && begun)
                        ? !view.fromStart() || endsSection(sums -> sums.bearOut(name, cells, row))
                        : name == SummaryName.MEAN
                                && (endsSection(sums -> sums.areMeans(cells, row))
                                        || (!begun && page.below(row, false).areMeans(cells, row))));
    }

    /** A plain name at the end needs no proof, and the first subtotal of a stretch can have none but its size. */
    private boolean isTotalByPlace(Page page, int row, boolean closes, boolean goesOn) {
        String label = page.cells().spell(page.label(row));
        boolean cutOff =
                !view.fromStart() && sections.isEmpty() && (isPlainTotal(label) || above.rows() > 2 * SURE_ROWS);
        return (closes && begun && page.opensWithText(row) && label.matches("(?i)(grand )?\\S+"))
                || (cutOff && above.fallShortOf(page.cells(), row))
                || ((headed || (view.fromStart() ? !begun : isPlainTotal(label))) && headsSection(page, row, goesOn));
    }

    private boolean endsSection(Predicate<RunningSums> fits) {
        return fits.test(above) || sections.stream().map(above::since).anyMatch(fits);
    }

    private boolean headsSection(Page page, int row, boolean goesOn) {
        RunningSums next = page.below(row, true);
        boolean lastOfChunk =
                IntStream.range(row + 1, page.cells().rows()).noneMatch(later -> page.name(later) == SummaryName.SUM);
        return next.bearOut(SummaryName.SUM, page.cells(), row)
                || (goesOn && lastOfChunk && next.fallShortOf(page.cells(), row))
                || (!begun
                        && (goesOn
                                ? page.below(row, false).fallShortOf(page.cells(), row)
                                : page.below(row, false).bearOut(SummaryName.SUM, page.cells(), row)));
    }

    /**
     * Such a row may be called "All" or "World", or have a blank for its name. One of numbers alone is only doubted.
     */
    private boolean addsUpUnnamed(Page page, int row, boolean opens) {
        if (!view.learning() || !view.fromStart()) {
            return false;
        }
        RunningSums others = opens ? page.below(row, false) : above;
        if (others.addUpTo(page.cells(), row, SURE_ROWS) && page.has(row, Double::isNaN)) {
            return true;
        } else if (others.addUpTo(page.cells(), row, DOUBTFUL_ROWS)) {
            notices.add(
                    (opens ? "the first row is the sum of those below it" : "the last row is the sum of those above it")
                            + "; if it holds totals, remove it, or name it Total");
        }
        return false;
    }
}
