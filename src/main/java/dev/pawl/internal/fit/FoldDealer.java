package dev.pawl.internal.fit;

import dev.pawl.api.CvSettings;
import dev.pawl.api.Settings;
import dev.pawl.internal.data.Block;
import dev.pawl.internal.data.Rows;
import dev.pawl.internal.input.RowGroups;
import dev.pawl.internal.kernel.Vectors;
import dev.pawl.internal.path.Folds;
import dev.pawl.internal.problem.loss.Losses;
import dev.pawl.internal.setting.Setting;
import dev.pawl.internal.wording.InputFault;
import dev.pawl.internal.wording.Words;
import java.util.Arrays;
import java.util.Comparator;
import java.util.List;
import java.util.SplittableRandom;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/** Deals the rows to folds: at random, by groups, in time order, or as the user says. */
final class FoldDealer {
    private static final int MOST_FOLDS = 1000;

    private final boolean labelled;
    private final int count;
    private final boolean[] positive;
    private final boolean[] weighs;
    private final SplittableRandom random;

    private FoldDealer(Rows rows, Settings settings) {
        labelled = Losses.of(settings).hasLabels();
        count = Math.toIntExact(rows.count());
        positive = new boolean[count];
        weighs = new boolean[count];
        random = new SplittableRandom(settings.seed());
        int at = 0;
        for (Block block : rows.blocks()) {
            for (int row = 0; row < block.rows(); row++, at++) {
                positive[at] = labelled && block.targets()[row] > 0;
                weighs[at] = block.weight(row) > 0;
            }
        }
    }

    /** Folds of which each has something to learn from. */
    static Folds of(Rows rows, @Nullable RowGroups groups, Settings settings, CvSettings cv, List<String> notices) {
        FoldDealer dealing = new FoldDealer(rows, settings);
        Folds folds = groups == null ? dealing.ungrouped(cv) : dealing.grouped(groups, cv, notices);
        dealing.check(folds, groups);
        return folds;
    }

    private Folds ungrouped(CvSettings cv) {
        int folds = cv.folds();
        if (count < Math.max(cv.timeOrdered() ? folds + 1 : folds, 3)) {
            throw new InputFault("there are too few rows, " + count + ", for " + folds
                    + " folds; give more rows, or fewer " + Setting.FOLDS);
        }
        int[] parts = new int[count];
        if (cv.timeOrdered()) {
            Arrays.setAll(parts, row -> (int) ((long) row * (folds + 1) / count));
            return new Folds(parts, folds, true);
        }
        // Positive rows are dealt upwards from the first part and the others downwards from the last, so sizes match.
        // Rows without weight count for nothing, so they take no turn.
        int[] dealt = new int[2];
        for (int row : shuffled(count)) {
            parts[row] = !weighs[row] ? 0 : positive[row] ? dealt[0]++ % folds : folds - 1 - dealt[1]++ % folds;
        }
        return new Folds(parts, folds, false);
    }

    private Folds grouped(RowGroups groups, CvSettings cv, List<String> notices) {
        int names = groups.names().size();
        Setting flag = groups.areFolds() ? Setting.FOLD : Setting.GROUP;
        if (cv.timeOrdered()) {
            throw new InputFault(Setting.TIME_ORDERED + " cuts the folds by the rows' order, and " + flag
                    + " by a column; give one of them");
        }
        if (names < 2 || (groups.areFolds() && names > MOST_FOLDS)) {
            throw new InputFault(Words.quoted(groups.column()) + " has " + Words.count(names, "value") + ", and " + flag
                    + (names < 2
                            ? " needs two or more; name another column"
                            : " takes up to " + MOST_FOLDS + "; use " + Setting.GROUP + " to deal them to folds"));
        }
        if (groups.areFolds()) {
            return new Folds(groups.ofRow(), names, false);
        }
        int folds = Math.min(names, cv.folds());
        if (folds < cv.folds()) {
            notices.add("there are only " + names + " groups, so each is a fold");
        }
        int[] partOfGroup = dealGroups(groups, folds);
        return new Folds(
                Arrays.stream(groups.ofRow()).map(group -> partOfGroup[group]).toArray(), folds, false);
    }

    /** The largest groups first, each to the fold that has the least of its labels so far. Ties fall at random. */
    private int[] dealGroups(RowGroups groups, int folds) {
        double[][] shares = new double[groups.names().size()][2];
        long positives = IntStream.range(0, count).filter(row -> positive[row]).count();
        for (int row = 0; row < count; row++) {
            shares[groups.ofRow()[row]][positive[row] ? 1 : 0] += 1.0 / (positive[row] ? positives : count - positives);
        }
        int[] partOfGroup = new int[shares.length];
        double[][] held = new double[folds][2];
        Arrays.stream(shuffled(shares.length))
                .boxed()
                .sorted(Comparator.comparingDouble(group -> -Vectors.sum(shares[group])))
                .forEachOrdered(group -> {
                    int lightest = 0;
                    double least = Double.POSITIVE_INFINITY;
                    for (int part = 0; part < folds; part++) {
                        double load =
                                (shares[group][0] + 1e-12) * held[part][0] + (shares[group][1] + 1e-12) * held[part][1];
                        lightest = load < least ? part : lightest;
                        least = Math.min(least, load);
                    }
                    partOfGroup[group] = lightest;
                    Vectors.add(1, shares[group], held[lightest]);
                });
        return partOfGroup;
    }

    private int[] shuffled(int size) {
        int[] order = new int[size];
        for (int k = 0; k < size; k++) {
            int other = random.nextInt(k + 1);
            order[k] = order[other];
            order[other] = k;
        }
        return order;
    }

    private void check(Folds folds, @Nullable RowGroups groups) {
        double[][] seen = new double[2][folds.parts()];
        for (int row = 0; row < count; row++) {
            seen[positive[row] ? 1 : 0][folds.partOfRow()[row]] += weighs[row] ? 1 : 0;
        }
        double judged = 0;
        for (int member = 1; member < folds.members(); member++) {
            double[] learnt = folds.learnt(member);
            if (Vectors.dot(learnt, seen[0]) == 0 || (labelled && Vectors.dot(learnt, seen[1]) == 0)) {
                throw new InputFault(whyBarren(folds, member, groups));
            }
            judged += seen[0][folds.heldOut(member)] + seen[1][folds.heldOut(member)];
        }
        if (judged == 0) {
            throw new InputFault("no fold has a row with a weight above 0 to be judged on; correct the weights");
        }
    }

    private String whyBarren(Folds folds, int member, @Nullable RowGroups groups) {
        String lack = labelled ? "only one label" : "no weight";
        if (folds.timeOrdered()) {
            return "the first fold learns from the first " + Words.count((count + folds.count()) / folds.parts(), "row")
                    + ", which have " + lack + "; give fewer " + Setting.FOLDS + ", or remove rows from the start";
        }
        if (groups == null) {
            return labelled
                    ? "one label has a single row, so some fold could not learn it; cross-validation needs two rows of each"
                    : "a single row has a weight above 0; cross-validation needs more";
        }
        return groups.areFolds()
                ? "the rows outside the fold " + Words.quoted(groups.names().get(folds.heldOut(member))) + " have "
                        + lack + "; share the rows out otherwise"
                : "one group has all rows " + (labelled ? "of a label" : "with a weight")
                        + ", so its fold could learn nothing; give finer groups";
    }
}
