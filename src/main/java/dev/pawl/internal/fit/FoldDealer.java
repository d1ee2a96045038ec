package dev.pawl.internal.fit;

import dev.pawl.api.CvSettings;
import dev.pawl.api.Settings;
import dev.pawl.internal.data.Block;
import dev.pawl.internal.input.RowGroups;
import dev.pawl.internal.kernel.Vectors;
import dev.pawl.internal.model.Labels;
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
public final class FoldDealer {
    private static final int MOST_FOLDS = 1000;

    /**
     * The kinds of a numeric target. A rate has no finite optimum where all are 0, and a share also where all are 1.
     */
    private static final int ZERO = 1;

    private static final int ONE = 2;

    private final boolean labelled;
    private final List<String> names;
    private final int count;

    /** The place of each row's label; 0 where there are none. */
    private final int[] label;

    private final boolean[] weighs;

    /**
     * Where there are no labels, each row's kind of target, and the kinds of which a fold must have more than one
     * alone.
     */
    private final byte[] kinds;

    private final int[] barren;
    private final SplittableRandom random;

    private FoldDealer(int[] rows, @Nullable Labels labels, Settings settings) {
        labelled = labels != null;
        names = labels == null ? List.of("") : labels.names();
        count = rows.length;
        label = rows;
        weighs = new boolean[count];
        random = new SplittableRandom(settings.seed());
        barren = labelled || !settings.intercept()
                ? new int[0]
                : settings.proportions()
                        ? new int[] {ZERO, ONE}
                        : Losses.of(settings).hasLogLink() ? new int[] {ZERO} : new int[0];
        kinds = new byte[labelled ? 0 : count];
        for (int row = 0; row < count; row++) {
            weighs[row] = label[row] >= 0;
            label[row] = weighs[row] ? label[row] : ~label[row];
            if (!labelled) {
                kinds[row] = (byte) label[row];
                label[row] = 0;
            }
        }
    }

    /**
     * For each row the place of its label, or else the kind of its target; the complement of that where the row has no
     * weight.
     */
    public static int[] labels(List<Block> blocks, @Nullable Labels labels) {
        int[] places =
                new int[Math.toIntExact(blocks.stream().mapToLong(Block::rows).sum())];
        int at = 0;
        for (Block block : blocks) {
            for (int row = 0; row < block.rows(); row++) {
                double target = block.targets()[row];
                int place = labels != null ? labels.placeOf(target) : target == 0 ? ZERO : target == 1 ? ONE : 0;
                places[at++] = block.weight(row) > 0 ? place : ~place;
            }
        }
        return places;
    }

    /** Folds of which each has something to learn from. It uses up the rows' {@link #labels}. */
    public static Folds of(
            int[] rows,
            @Nullable RowGroups groups,
            @Nullable Labels labels,
            Settings settings,
            CvSettings cv,
            List<String> notices) {
        FoldDealer dealing = new FoldDealer(rows, labels, settings);
        boolean timed = groups != null && groups.kind() == RowGroups.Kind.TIME;
        Folds folds = groups == null || (timed && !cv.timeOrdered())
                ? dealing.ungrouped(cv)
                : timed ? TimeFolds.of(groups, cv.folds(), notices) : dealing.grouped(groups, cv, notices);
        dealing.check(folds, timed ? null : groups);
        Arrays.stream(dealing.barren).forEach(kind -> dealing.checkTargets(folds, kind));
        return folds;
    }

    private Folds ungrouped(CvSettings cv) {
        int folds = cv.folds();
        if (count < Math.max(cv.timeOrdered() ? folds + 1 : folds, 3)) {
            throw new InputFault("there are too few rows, " + count + ", for " + folds
                    + " folds; give more rows, or lower " + Setting.FOLDS);
        }
        int[] parts = new int[count];
        if (cv.timeOrdered()) {
            Arrays.setAll(parts, row -> (int) ((long) row * (folds + 1) / count));
            return new Folds(parts, folds, true);
        }
        // Each label's rows are dealt in turn, on from where those of the label before end, so sizes match. Rows
        // without
        // weight count for nothing, so they take no turn.
        int[] dealt = new int[names.size() + 1];
        IntStream.range(0, count).filter(row -> weighs[row]).forEach(row -> dealt[label[row] + 1]++);
        Arrays.parallelPrefix(dealt, Integer::sum);
        for (int row : Vectors.permutation(count, random)) {
            parts[row] = weighs[row] ? folds - 1 - dealt[label[row]]++ % folds : 0;
        }
        return new Folds(parts, folds, false);
    }

    private Folds grouped(RowGroups groups, CvSettings cv, List<String> notices) {
        int values = groups.names().size();
        Setting flag = groups.kind().setting();
        if (cv.timeOrdered()) {
            throw new InputFault(Setting.TIME_ORDERED + " cuts the folds by the rows' order, and " + flag
                    + " by a column; give one of them");
        }
        if (values < 2 || (groups.kind() == RowGroups.Kind.FOLD && values > MOST_FOLDS)) {
            throw new InputFault(Words.quoted(groups.column()) + " has " + Words.count(values, "value") + ", and "
                    + flag
                    + (values < 2
                            ? " needs two or more; name another column"
                            : " takes up to " + MOST_FOLDS + "; use " + Setting.GROUP + " to deal them to folds"));
        }
        if (groups.kind() == RowGroups.Kind.FOLD) {
            return new Folds(groups.ofRow(), values, false);
        }
        int folds = Math.min(values, cv.folds());
        if (folds < cv.folds()) {
            notices.add("there are only " + values + " groups, so each is a fold");
        }
        int[] partOfGroup = dealGroups(groups, folds);
        return new Folds(
                Arrays.stream(groups.ofRow()).map(group -> partOfGroup[group]).toArray(), folds, false);
    }

    /** The largest groups first, each to the fold that has the least of its labels so far. Ties fall at random. */
    private int[] dealGroups(RowGroups groups, int folds) {
        double[][] shares = new double[groups.names().size()][names.size()];
        int[] sizes = new int[names.size()];
        Arrays.stream(label).forEach(ofClass -> sizes[ofClass]++);
        for (int row = 0; row < count; row++) {
            shares[groups.ofRow()[row]][label[row]] += 1.0 / sizes[label[row]];
        }
        int[] partOfGroup = new int[shares.length];
        double[][] held = new double[folds][names.size()];
        Arrays.stream(Vectors.permutation(shares.length, random))
                .boxed()
                .sorted(Comparator.comparingDouble(group -> -Vectors.sum(shares[group])))
                .forEachOrdered(group -> {
                    int lightest = 0;
                    double least = Double.POSITIVE_INFINITY;
                    for (int part = 0; part < folds; part++) {
                        double load = Vectors.dot(shares[group], held[part]) + 1e-12 * Vectors.sum(held[part]);
                        lightest = load < least ? part : lightest;
                        least = Math.min(least, load);
                    }
                    partOfGroup[group] = lightest;
                    Vectors.add(1, shares[group], held[lightest]);
                });
        return partOfGroup;
    }

    private void check(Folds folds, @Nullable RowGroups groups) {
        double[][] seen = new double[names.size()][folds.parts()];
        for (int row = 0; row < count; row++) {
            seen[label[row]][folds.partOfRow()[row]] += weighs[row] ? 1 : 0;
        }
        double judged = 0;
        for (int fold = 1; fold < folds.size(); fold++) {
            double[] learnt = folds.learnt(fold);
            for (int ofClass = 0; ofClass < seen.length; ofClass++) {
                if (Vectors.dot(learnt, seen[ofClass]) == 0) {
                    throw new InputFault(whyBarren(folds, fold, groups, Words.quoted(names.get(ofClass))));
                }
                judged += seen[ofClass][folds.heldOut(fold)];
            }
        }
        if (judged == 0) {
            throw new InputFault("no fold has a row with a weight above 0 to be judged on; correct the weights");
        }
    }

    private void checkTargets(Folds folds, int kind) {
        double[] others = new double[folds.parts()];
        for (int row = 0; row < count; row++) {
            others[folds.partOfRow()[row]] += weighs[row] && kinds[row] != kind ? 1 : 0;
        }
        for (int fold = 1; fold < folds.size(); fold++) {
            if (Vectors.dot(folds.learnt(fold), others) == 0) {
                String lack = "only targets of " + (kind == ZERO ? 0 : 1) + ", and so no finite optimum";
                throw new InputFault(
                        folds.timeOrdered()
                                ? whyFirstIsBarren(folds, lack)
                                : "the rows that one fold learns from have " + lack
                                        + "; cross-validation needs other targets in two folds or more");
            }
        }
    }

    private static String whyFirstIsBarren(Folds folds, String lack) {
        return "the first fold learns from the first "
                + Words.count(
                        Arrays.stream(folds.partOfRow())
                                .filter(part -> part == 0)
                                .count(),
                        "row") + ", which have " + lack + "; lower " + Setting.FOLDS
                + ", or remove rows from the start";
    }

    private String whyBarren(Folds folds, int fold, @Nullable RowGroups groups, String lacked) {
        String lack = !labelled ? "no weight" : names.size() == 2 ? "only one label" : "no row of the label " + lacked;
        if (folds.timeOrdered()) {
            return whyFirstIsBarren(folds, lack);
        }
        if (groups == null) {
            return labelled
                    ? "the label " + lacked
                            + " has a single row, so some fold could not learn it; cross-validation needs two rows of each, so merge or drop it"
                    : "a single row has a weight above 0; cross-validation needs more";
        }
        return groups.kind() == RowGroups.Kind.FOLD
                ? "the rows outside the fold " + Words.quoted(groups.names().get(folds.heldOut(fold))) + " have " + lack
                        + "; share the rows out otherwise"
                : "one group has all rows " + (labelled ? "of the label " + lacked : "with a weight")
                        + ", so its fold could learn nothing; give finer groups";
    }
}
