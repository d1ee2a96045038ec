package dev.pawl.internal.input.schema;

import dev.pawl.api.ReadOptions;
import dev.pawl.internal.input.cells.CellGrid;
import dev.pawl.internal.input.cells.Cells;
import dev.pawl.internal.input.cells.Extremes;
import dev.pawl.internal.input.cells.MissingMarks;
import dev.pawl.internal.input.cells.Spelt;
import dev.pawl.internal.wording.Words;
import java.util.Arrays;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.function.IntPredicate;
import java.util.stream.DoubleStream;

/** What each column holds, over the rows that have a target. Censuses of chunks add up. */
public final class Census {
    private final Map<String, Tally> tallies = new LinkedHashMap<>();
    private long rows;
    private long withoutTarget;

    /** The count of one column. */
    static final class Tally {
        long numbers;
        long texts;

        /** The numbers with more digits than a double holds. */
        long crowded;

        Extremes extremes = Extremes.NONE;
        /** Σ wᵢ and Σ wᵢ·value over the numbers. */
        double weight;

        double sum;

        /** The missing cells by their mark, as {@link MissingMarks#REMEMBERED} lists them. */
        final long[] marked = new long[MissingMarks.REMEMBERED.size()];

        void countMark(double cell) {
            int mark = Cells.textNumber(cell) - 1;
            if (mark >= 0 && mark < marked.length) {
                marked[mark]++;
            }
        }

        double mean() {
            return weight > 0 ? sum / weight : 0;
        }
    }

    /** A census as plain values, which can cross a network. */
    public record Digest(
            long rows, long withoutTarget, Map<String, double[]> tallies, Map<String, Extremes> extremes) {}

    /** This one's. */
    public Digest digest() {
        Map<String, double[]> flat = new LinkedHashMap<>();
        tallies.forEach((name, tally) -> flat.put(
                name,
                DoubleStream.concat(
                                DoubleStream.of(
                                        (double) tally.numbers, (double) tally.texts, tally.weight, tally.sum, (double)
                                                tally.crowded),
                                Arrays.stream(tally.marked).asDoubleStream())
                        .toArray()));
        Map<String, Extremes> extremes = new LinkedHashMap<>();
        tallies.forEach((name, tally) -> extremes.put(name, tally.extremes));
        return new Digest(rows, withoutTarget, flat, extremes);
    }

    /** The census behind a digest. */
    public static Census of(Digest digest) {
        Census census = new Census();
        census.rows = digest.rows();
        census.withoutTarget = digest.withoutTarget();
        digest.tallies().forEach((name, flat) -> {
            Tally tally = census.tally(name);
            tally.numbers = (long) flat[0];
            tally.texts = (long) flat[1];
            tally.weight = flat[2];
            tally.sum = flat[3];
            tally.crowded = (long) flat[4];
            tally.extremes = digest.extremes().getOrDefault(name, Extremes.NONE);
            Arrays.setAll(tally.marked, mark -> (long) flat[5 + mark]);
        });
        return census;
    }

    /** Counts a chunk. */
    public static Census of(Cells cells, Roles roles) {
        return of(cells, roles, row -> true);
    }

    /** Rewrites a chunk by rules whose units are known, and counts it. */
    public static Census measured(Cells cells, Roles roles) {
        roles.marks().apply(cells, name -> true);
        return of(cells, roles);
    }

    /** Takes another count of that column in place of its own. */
    void replace(String name, Census other) {
        tallies.put(name, other.tally(name));
    }

    /** Counts some rows of a chunk. */
    public static Census of(Cells cells, Roles roles, IntPredicate chosen) {
        Census census = new Census();
        Tally[] columns = cells.names().stream().map(census::tally).toArray(Tally[]::new);
        int target = cells.names().indexOf(roles.target());
        int weight = roles.weight() == null ? -1 : cells.names().indexOf(roles.weight());
        int[] counted = new int[cells.rows()];
        for (int row = 0; row < cells.rows(); row++) {
            if (Cells.isMissing(cells.at(row, target))) {
                census.withoutTarget++;
                if (target >= 0) {
                    columns[target].countMark(cells.at(row, target));
                }
            } else if (chosen.test(row)) {
                counted[(int) census.rows++] = row;
                count(cells.grid(), row, columns, weight < 0 ? 1 : weightOf(cells, row, weight));
            }
        }
        for (int column = 0; column < columns.length; column++) {
            if (columns[column].numbers > 0) {
                columns[column].extremes = Extremes.of(cells, column, counted, (int) census.rows);
            }
        }
        for (int k = 0; k < cells.spellings().length; k += 2) {
            int at = cells.spellings()[k];
            columns[at % columns.length].crowded +=
                    Spelt.isCrowded(cells.at(at / columns.length, at % columns.length)) ? 1 : 0;
        }
        return census;
    }

    private static void count(CellGrid grid, int row, Tally[] columns, double weight) {
        for (int column = 0; column < columns.length; column++) {
            Tally tally = columns[column];
            if (grid.textAt(row, column) >= 0) {
                tally.texts++;
                continue;
            }
            double cell = grid.at(row, column);
            if (!Double.isNaN(cell)) {
                tally.numbers++;
                tally.weight += weight;
                tally.sum += weight * cell;
            } else {
                tally.countMark(cell);
            }
        }
    }

    /** A row's weight, which is refused unless it is a number of 0 or more. */
    public static double weightOf(Cells cells, int row, int column) {
        double weight = cells.at(row, column);
        if (!(weight >= 0)) {
            String what = Cells.isMissing(weight)
                    ? "is missing"
                    : Words.quoted(cells.spell(weight)) + " is not a number of 0 or more";
            throw cells.place(row, cells.names().get(column))
                    .fault("the weight " + what + "; correct it, or remove the row");
        }
        return weight;
    }

    /** Refuses a row that has a target and no proper weight, as counting it would. */
    public static void checkWeights(Cells cells, Roles roles) {
        int target = cells.names().indexOf(roles.target());
        int weight = roles.weight() == null ? -1 : cells.names().indexOf(roles.weight());
        for (int row = 0; weight >= 0 && row < cells.rows(); row++) {
            if (!Cells.isMissing(cells.at(row, target))) {
                weightOf(cells, row, weight);
            }
        }
    }

    void startAfter(long lines) {
        tallies.values()
                .forEach(tally -> tally.extremes = new Extremes(
                        tally.extremes.low().after(lines), tally.extremes.high().after(lines)));
    }

    /** Gives those columns their order, whether or not the chunks have them. */
    public void expect(List<String> names) {
        names.forEach(this::tally);
    }

    /** Adds another count to this one. */
    public void add(Census other) {
        rows += other.rows;
        withoutTarget += other.withoutTarget;
        other.tallies.forEach((name, theirs) -> {
            Tally ours = tally(name);
            ours.numbers += theirs.numbers;
            ours.texts += theirs.texts;
            ours.crowded += theirs.crowded;
            ours.extremes = ours.extremes.plus(theirs.extremes);
            ours.weight += theirs.weight;
            ours.sum += theirs.sum;
            Arrays.setAll(ours.marked, mark -> ours.marked[mark] + theirs.marked[mark]);
        });
    }

    /** The rows that have a target. */
    public long rows() {
        return rows;
    }

    /** Whether the schema fills in any missing number of these rows. */
    public boolean fills(TableSchema schema) {
        return schema.missing() == ReadOptions.Missing.MEAN
                && schema.columns().stream()
                        .anyMatch(column -> !column.isText() && tally(column.name()).numbers < rows);
    }

    /** Counts the words of a column as missing cells, unless they are the most of it. Gives how many they were. */
    public long dropWords(String name) {
        Tally tally = tally(name);
        long dropped = tally.numbers >= tally.texts ? tally.texts : 0;
        tally.texts -= dropped;
        return dropped;
    }

    long withoutTarget() {
        return withoutTarget;
    }

    /** The columns, in the order in which they were met. */
    public List<String> names() {
        return List.copyOf(tallies.keySet());
    }

    Tally tally(String name) {
        return tallies.computeIfAbsent(name, unseen -> new Tally());
    }
}
