package dev.pawl.internal.input.table;

import dev.pawl.internal.input.cells.Cells;
import dev.pawl.internal.kernel.Vectors;
import java.util.Arrays;
import java.util.stream.DoubleStream;
import java.util.stream.IntStream;

/** What each column's numbers come to over some rows of a table, to check a summary row against. */
final class RunningSums {
    /** A report rounds its figures, so a sum or a mean may be off by this share. */
    private static final double ROUNDED = 5e-3;

    private static final double EXACT = 1e-6;

    /** Fewer rows too often add up to a number by chance, so there all numbers must. */
    private static final int FEW_ROWS = 3;

    private final double[] sums;
    private final double[] counts;
    private final double[] least;
    private final double[] most;

    RunningSums(int width) {
        this(
                new double[width],
                new double[width],
                Vectors.filled(width, Double.POSITIVE_INFINITY),
                Vectors.filled(width, Double.NEGATIVE_INFINITY));
    }

    private RunningSums(double[] sums, double[] counts, double[] least, double[] most) {
        this.sums = sums;
        this.counts = counts;
        this.least = least;
        this.most = most;
    }

    void add(Cells cells, int row) {
        for (int column = 0; column < sums.length; column++) {
            double cell = cells.at(row, column);
            if (!Double.isNaN(cell)) {
                sums[column] += cell;
                counts[column]++;
                if (cell < least[column] || cell > most[column]) {
                    least[column] = Math.min(least[column], cell);
                    most[column] = Math.max(most[column], cell);
                }
            }
        }
    }

    /** Those of the rows that came after the earlier ones. The least and the most are still those of all. */
    RunningSums since(RunningSums earlier) {
        return new RunningSums(
                Vectors.plus(sums, -1, earlier.sums), Vectors.plus(counts, -1, earlier.counts), least, most);
    }

    /** The rows of the fullest column. */
    double rows() {
        return Arrays.stream(counts).max().orElse(0);
    }

    RunningSums copy() {
        return new RunningSums(sums.clone(), counts.clone(), least, most);
    }

    /**
     * Whether the row is what its name says of these rows. Shares and years do not add up, so half its numbers will do.
     */
    boolean bearOut(SummaryName name, Cells cells, int row) {
        return holds(
                cells, row, name == SummaryName.SUM && rows() < FEW_ROWS ? 1 : 0.5, (column, cell) -> switch (name) {
                    case SUM -> isNear(cell, sums[column], ROUNDED);
                    case MEAN -> isRounded(cell, sums[column] / counts[column]);
                    case LEAST -> isRounded(cell, least[column]);
                    case MOST -> isRounded(cell, most[column]);
                    case OTHER -> true;
                });
    }

    /** Whether the row holds means that no ordinary row would have by chance. */
    boolean areMeans(Cells cells, int row) {
        return holds(
                cells,
                row,
                0.5,
                (column, cell) -> cell != Math.rint(cell)
                        && least[column] < most[column]
                        && isNear(cell, sums[column] / counts[column], EXACT));
    }

    /** Whether the row could be the sum of these rows and of more like them. */
    boolean fallShortOf(Cells cells, int row) {
        return holds(cells, row, 0.5, (column, cell) -> cell / sums[column] >= 1);
    }

    /** Whether the row has two numbers or more, and each is the sum of at least that many of these. */
    boolean addUpTo(Cells cells, int row, int fewest) {
        return IntStream.range(0, sums.length)
                                .filter(column -> cells.at(row, column) != 0 && !Double.isNaN(cells.at(row, column)))
                                .count()
                        > 1
                && holds(
                        cells, row, 1, (column, cell) -> counts[column] >= fewest && isNear(cell, sums[column], EXACT));
    }

    private interface Check {
        boolean passes(int column, double cell);
    }

    /** Whether that share of the row's numbers pass. Zeros prove nothing. */
    private boolean holds(Cells cells, int row, double share, Check check) {
        int tried = 0;
        int passed = 0;
        for (int column = firstFigure(cells, row); column < sums.length; column++) {
            double cell = cells.at(row, column);
            if (!Double.isNaN(cell) && cell != 0) {
                tried++;
                passed += counts[column] > 0 && check.passes(column, cell) ? 1 : 0;
            }
        }
        return passed > 0 && passed >= share * tried;
    }

    /** Numbers to the left of a row's label are keys such as a year, unless it has no others. */
    private int firstFigure(Cells cells, int row) {
        int label = IntStream.range(0, sums.length)
                .filter(column -> Cells.isText(cells.at(row, column)))
                .findFirst()
                .orElse(0);
        return IntStream.range(label, sums.length).allMatch(column -> Double.isNaN(cells.at(row, column))) ? 0 : label;
    }

    private static boolean isRounded(double cell, double exact) {
        return isNear(cell, exact, ROUNDED)
                || DoubleStream.of(1, 10, 100).anyMatch(scale -> cell == Math.round(exact * scale) / scale);
    }

    private static boolean isNear(double cell, double exact, double share) {
        return Math.abs(cell - exact) <= share * Math.abs(exact);
    }
}
