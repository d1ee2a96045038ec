package dev.pawl.internal.newton;

import dev.pawl.internal.problem.Penalty;
import dev.pawl.internal.problem.Problem;
import dev.pawl.internal.problem.certificate.Snapshot;
import java.util.Arrays;
import java.util.BitSet;
import java.util.List;

/**
 * The columns worth solving for under an l1 penalty. The <em>score</em> of a column at 0 is the factor on l1 that would
 * just keep it there, so one with a score of 1 or less meets the KKT conditions and adds nothing to a gap.
 */
public final class WorkingSet {
    /** A set may always grow by this many columns at once. Beyond that it at most doubles. */
    private static final int FEWEST_JOINING = 64;

    private final BitSet columns = new BitSet();

    /** Some columns with their scores. */
    public static final class Scores {
        private int[] columns = new int[16];
        private double[] values = new double[16];
        private int size;

        /** Those of the columns whose coefficients are penalised and 0 at a snapshot. */
        public static Scores at(Problem problem, Snapshot snapshot) {
            Scores scores = new Scores();
            for (int j = 0, classes = problem.classes(); j < problem.columns().width(); j++) {
                double highest = 0;
                for (int at = j * classes; at < (j + 1) * classes; at++) {
                    highest = Math.max(highest, score(problem.penalty(), snapshot, at));
                }
                if (highest > 0) {
                    scores.add(j, highest);
                }
            }
            return scores;
        }

        public void add(int column, double score) {
            if (size == columns.length) {
                columns = Arrays.copyOf(columns, 2 * size);
                values = Arrays.copyOf(values, 2 * size);
            }
            columns[size] = column;
            values[size++] = score;
        }

        /** The factor on l1 that would keep all of them at 0. */
        public double highest() {
            return Arrays.stream(values, 0, size).max().orElse(0);
        }
    }

    /** The score of one coordinate; 0 unless it is penalised, and at 0, and no bound holds it there. */
    public static double score(Penalty penalty, Snapshot snapshot, int at) {
        double gradient = snapshot.gradient()[at];
        return snapshot.point()[at] == 0
                        && penalty.l1()[at] > 0
                        && !penalty.box().blocks(at, 0, gradient)
                ? Math.abs(gradient) / penalty.l1()[at]
                : 0;
    }

    /** The columns that are in the model at a point, and those that l1 does not penalise. */
    public static WorkingSet supportOf(Problem problem, double[] point) {
        WorkingSet set = new WorkingSet();
        for (int at = 0; at < problem.scaling().interceptPlace(); at++) {
            if (point[at] != 0 || (problem.penalty().l1()[at] == 0 && problem.meanSquare(at) > 0)) {
                set.add(at / problem.classes());
            }
        }
        return set;
    }

    public void add(int column) {
        columns.set(column);
    }

    public int size() {
        return columns.cardinality();
    }

    /** In rising order. */
    public int[] toArray() {
        return columns.stream().toArray();
    }

    /** How many columns may join at once. */
    public int growth() {
        return Math.max(FEWEST_JOINING, size());
    }

    /**
     * Lets up to that many columns join whose scores are above the least, the highest first. Gives how many wanted to.
     */
    public int admit(List<Scores> lists, double least, int most) {
        Scores outside = new Scores();
        for (Scores list : lists) {
            for (int k = 0; k < list.size; k++) {
                if (list.values[k] > least && !columns.get(list.columns[k])) {
                    outside.add(list.columns[k], list.values[k]);
                }
            }
        }
        double cut = least;
        int ties = 0;
        if (outside.size > most) {
            double[] sorted = Arrays.copyOf(outside.values, outside.size);
            Arrays.sort(sorted);
            cut = sorted[outside.size - most - 1];
            for (int k = outside.size - most; k < outside.size && sorted[k] == cut; k++) {
                ties++;
            }
        }
        for (int k = 0; k < outside.size; k++) {
            if (outside.values[k] > cut || (outside.values[k] == cut && ties-- > 0)) {
                columns.set(outside.columns[k]);
            }
        }
        return outside.size;
    }
}
