package dev.pawl.internal.path.wide;

import dev.pawl.api.Settings;
import dev.pawl.internal.kernel.ManyKernels;
import dev.pawl.internal.kernel.Vectors;
import dev.pawl.internal.method.ColumnSolver;
import dev.pawl.internal.newton.QuadraticSolver;
import dev.pawl.internal.path.PointRequest;
import dev.pawl.internal.path.PointResult;
import dev.pawl.internal.problem.Columns;
import dev.pawl.internal.problem.FeatureTerms;
import dev.pawl.internal.problem.LinearModel;
import dev.pawl.internal.problem.Penalty;
import dev.pawl.internal.problem.Problem;
import dev.pawl.internal.problem.RowSum;
import dev.pawl.internal.problem.Sums;
import dev.pawl.internal.problem.certificate.Certificate;
import dev.pawl.internal.problem.certificate.Snapshot;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.BitSet;
import java.util.List;
import java.util.function.IntToDoubleFunction;
import java.util.stream.IntStream;

/**
 * One fold of a {@link SoftmaxPath}. A round takes a proximal Newton step for one class after another, each on its
 * own working set. Every few rounds Anderson's extrapolation jumps along the directions in which the classes hold each
 * other up.
 */
final class SoftmaxMember {
    private static final int CYCLE = 4;
    private static final int FEWEST_JOINING = 32;
    private static final int MAX_ROUNDS = 3000;
    /** The rounds that go before any block, and the most coefficients in one. */
    private static final int PATIENCE = 24;

    private static final int WIDEST_BLOCK = 600;

    private static final double FORCING = 0.1;

    private final FoldColumns columns;
    private final int fold;
    private final int classes;
    private final int width;

    /** Laid out as a {@link LinearModel} is, now and at the point before the last. */
    private double[] x;

    private double[] earlier;

    private final BitSet[] working;
    private final int[][] sets;
    private final Candidates[] near;
    private double[] classWeights = new double[0];
    private Settings settings;
    private int points;
    private long work;

    SoftmaxMember(FoldColumns columns, int fold, int classes, Settings settings) {
        this.columns = columns;
        this.fold = fold;
        this.classes = classes;
        this.width = columns.width;
        this.settings = settings;
        x = new double[(width + 1) * classes];
        earlier = x;
        working = new BitSet[classes];
        Arrays.setAll(working, own -> new BitSet());
        sets = new int[classes][0];
        near = new Candidates[classes];
        Arrays.setAll(near, own -> new Candidates());
    }

    PointResult.Fold solve(PointRequest aim, SoftmaxRows rows) {
        rows.serve(fold);
        Sums sums = setOut(aim, rows);
        double budget = (double) ColumnSolver.budget(settings) * classes * (columns.store.stored + 8L * width);
        List<double[]> iterates = new ArrayList<>();
        int round = 0;
        for (int checks = 0; ; checks++) {
            Sums balanced = settings.intercept() && round > 0 ? balance(sums, rows) : sums;
            Problem problem = problem();
            Snapshot at = snapshot(problem, balanced, rows);
            double gapRatio = at.gapRatio(problem, settings.tol());
            boolean stuck = round >= MAX_ROUNDS || work > budget;
            boolean looks = stuck || gapRatio <= 1 || checks % 4 == 3;
            sums = balanced;
            if (looks && admit(sums, rows, stuck)) {
                iterates.clear();
                if (stuck) {
                    continue;
                }
            } else if (gapRatio <= 1 || stuck) {
                return new PointResult.Fold(at.objective(), at.gap(), gapRatio <= 1, rows.heldOutLoss(x));
            }
            // A check costs as much as a round, so the further the goal, the more rounds go between two.
            for (int left = gapRatio < 2 ? 1 : gapRatio < 5 ? 2 : CYCLE; left > 0; left--, round++) {
                iterates.add(packed());
                for (int own = 0; own < classes; own++) {
                    step(own, at, rows);
                }
                sums = left > 1 && iterates.size() < CYCLE ? sums : rows.evaluate();
                sums = iterates.size() < CYCLE
                        ? sums
                        : extrapolate(iterates, sums, rows, round >= PATIENCE && round / CYCLE % 2 == 0);
            }
        }
    }

    /** A Newton step on all intercepts at once, as the certificate pays most for their error. */
    private Sums balance(Sums sums, SoftmaxRows rows) {
        double[] step = rows.interceptStep();
        if (!(Vectors.dot(step, step) < 0.01)) {
            return sums;
        }
        for (int own = 0; own < classes; own++) {
            x[width * classes + own] += step[own];
            rows.shift(own, step[own]);
        }
        return rows.evaluate();
    }

    /** Starts from the last answer, or further along the line through the last two where that is lower. */
    private Sums setOut(PointRequest aim, SoftmaxRows rows) {
        double strong = Math.min(aim.settings().l1(), 2 * aim.settings().l1() - settings.l1());
        settings = aim.settings();
        work = 0;
        points = aim.approach() == PointRequest.Approach.FIRST ? 0 : points + 1;
        if (points == 0) {
            classWeights = rows.classWeights();
            x = new double[x.length];
            for (int own = 0; settings.intercept() && own < classes; own++) {
                x[width * classes + own] = Math.log(classWeights[own] / columns.rows.totals[fold]);
            }
        }
        for (int own = 0; own < classes; own++) {
            int mine = own;
            IntStream kept = settings.l1() == 0
                    ? IntStream.range(0, width).filter(j -> columns.unit(j, fold) > 0)
                    : Arrays.stream(sets[own]).filter(j -> x[j * classes + mine] != 0);
            working[own].clear();
            kept.forEach(working[own]::set);
            join(own, points == 0 ? Double.POSITIVE_INFINITY : strong, false);
        }
        double[] last = packed();
        double[] onwards = Vectors.plus(Vectors.times(2, last), -1, packed(earlier));
        earlier = x.clone();
        Sums sums = place(last, rows);
        return points > 1 && aim.approach() == PointRequest.Approach.ONWARDS ? jump(onwards, sums, rows) : sums;
    }

    private int join(int own, double least, boolean all) {
        Candidates outside = new Candidates();
        outside.addFrom(near[own], working[own], least);
        outside.admit(all ? Integer.MAX_VALUE : Math.max(FEWEST_JOINING, working[own].cardinality()), working[own]);
        sets[own] = working[own].stream().toArray();
        return outside.size();
    }

    /** Looks at all columns, and says whether any has joined. One whose gradient is within l1 adds nothing to a gap. */
    private boolean admit(Sums sums, SoftmaxRows rows, boolean all) {
        if (settings.l1() == 0) {
            return false;
        }
        double gradientError = settings.intercept() ? Certificate.gradientError(sums, columns.rows.totals[fold]) : 0;
        double[] plain = Arrays.stream(rows.slopes).mapToDouble(Vectors::sum).toArray();
        Arrays.setAll(near, own -> new Candidates());
        ManyKernels.Models slopes = rows.slopesInLanes();
        double[] products = new double[slopes.lanes()];
        double[] scratch = new double[slopes.lanes()];
        double total = columns.rows.totals[fold];
        for (int j = 0; j < width; j++) {
            double spread = columns.spreads[j * columns.lanes + fold];
            if (spread > 0) {
                columns.dot(j, fold, slopes, products, scratch);
                double centre = columns.centres[j * columns.lanes + fold];
                double unit = total * columns.unit(j, fold);
                for (int own = 0; own < classes; own++) {
                    double size = Math.abs(products[own] - centre * plain[own]) + total * gradientError * spread;
                    if (size > 0.75 * settings.l1() * unit) {
                        near[own].add(j, size / unit);
                    }
                }
            }
        }
        return IntStream.range(0, classes)
                        .map(own -> join(own, settings.l1(), all))
                        .sum()
                > 0;
    }

    /** The columns that some class works on. */
    private int[] union() {
        BitSet any = new BitSet();
        Arrays.stream(working).forEach(any::or);
        return any.stream().toArray();
    }

    private Problem problem() {
        int[] set = union();
        Columns own = columns.describe(fold, set, 0, 0);
        return Problem.of(
                new Columns(own.moments(), own.offset(), classWeights),
                FeatureTerms.on(settings, set),
                Problem.Frame.PLAIN);
    }

    /** The point on the working sets. A coefficient outside them counts as having no gradient. */
    private Snapshot snapshot(Problem problem, Sums sums, SoftmaxRows rows) {
        int[] union = union();
        double[] line = new double[problem.size()];
        double[] gradient = new double[line.length];
        for (int own = 0; own < classes; own++) {
            double plain = Vectors.sum(rows.slopes[own]);
            for (int k = 0; k < union.length; k++) {
                int j = union[k];
                line[k * classes + own] = x[j * classes + own];
                gradient[k * classes + own] = working[own].get(j)
                        ? columns.dot(j, fold, rows.slopes[own])
                        : plain * columns.centres[j * columns.lanes + fold];
            }
            line[union.length * classes + own] = x[width * classes + own];
            gradient[union.length * classes + own] = plain;
        }
        return Snapshot.of(
                0,
                problem,
                problem.toPoint(new LinearModel(line, 0, classes)),
                new Sums(sums.loss(), new RowSum(gradient, 0), sums.curved(), RowSum.NONE, sums.flows(), null));
    }

    private void step(int own, Snapshot at, SoftmaxRows rows) {
        int[] set = sets[own];
        rows.focus(own);
        double[] here =
                Arrays.stream(set).mapToDouble(j -> x[j * classes + own]).toArray();
        double[] gradient = Arrays.stream(set)
                .mapToDouble(j -> columns.dot(j, fold, rows.slopes[own]))
                .toArray();
        double slope = Vectors.sum(rows.slopes[own]);
        Penalty penalty = columns.summedPenalty(fold, set, settings);
        CoordinateDescent descent = new CoordinateDescent(
                rows.packed,
                fold,
                new CoordinateDescent.Model(
                        set, here, penalty, new RowSum(gradient, slope), rows.curvatures, settings.intercept()),
                rows.pulls,
                rows.spare);
        double[] step = Vectors.plus(
                descent.solve(
                        at.objective() * columns.rows.totals[fold],
                        Math.max(1e-15, FORCING * at.gap() / at.objective()),
                        40.0 * columns.store.stored),
                -1,
                here);
        work += descent.work();
        double interceptStep = settings.intercept() ? descent.interceptStep(slope) : 0;
        double length =
                rows.move(own, set, new LinearModel(step, interceptStep), tried -> IntStream.range(0, set.length)
                        .mapToDouble(k -> penalty.change(k, here[k], here[k] + tried * step[k]))
                        .sum());
        for (int k = 0; k < set.length; k++) {
            x[set[k] * classes + own] += length * step[k];
        }
        x[width * classes + own] += length * interceptStep;
    }

    /** Takes the mix of the iterates whose changes cancel best, and perhaps a joint step on what moves most. */
    private Sums extrapolate(List<double[]> iterates, Sums sums, SoftmaxRows rows, boolean jointly) {
        iterates.add(packed());
        double[] spreads = packed(j -> j >= width * classes ? 0 : columns.spreads[j / classes * columns.lanes + fold]);
        double[] there = Anderson.mix(iterates.toArray(double[][]::new), Vectors.times(spreads, spreads));
        double[] moves = Vectors.times(spreads, Vectors.plus(iterates.get(CYCLE), -1, iterates.get(0)));
        iterates.clear();
        Sums reached = jump(there, sums, rows);
        return jointly ? solveBlock(moves, reached, rows) : reached;
    }

    /**
     * Raising one class and lowering another can be all but the same, and steps by class only crawl between the two.
     */
    private Sums solveBlock(double[] moves, Sums sums, SoftmaxRows rows) {
        double[] places = packed(j -> j);
        int[] block = IntStream.concat(
                        IntStream.range(0, places.length)
                                .filter(at -> settings.intercept() && places[at] >= width * classes),
                        Arrays.stream(Vectors.largest(moves, WIDEST_BLOCK)))
                .toArray();
        int[] features = Arrays.stream(block)
                .map(at -> places[at] >= width * classes ? -1 : (int) places[at] / classes)
                .toArray();
        int[] owners =
                Arrays.stream(block).map(at -> (int) places[at] % classes).toArray();
        Penalty penalty = columns.summedPenalty(fold, features, settings);
        double[] here = packed();
        double[] start = Vectors.pick(here, block);
        double[] gradient = new double[block.length];
        double[] solved =
                new QuadraticSolver(rows.jointModel(features, owners, gradient)).solve(start, gradient, penalty);
        for (double length = 1; length > 0.02; length /= 3) {
            double[] there = here.clone();
            double change = 0;
            for (int k = 0; k < block.length; k++) {
                there[block[k]] += length * (solved[k] - start[k]);
                change += penalty.change(k, start[k], there[block[k]]);
            }
            Sums reached = place(there, rows);
            if (reached.loss() + change <= sums.loss() * (1 + 1e-14)) {
                return reached;
            }
        }
        return place(here, rows);
    }

    /** Goes to that point if the objective is lower there. A coefficient stops at 0. */
    private Sums jump(double[] there, Sums sums, SoftmaxRows rows) {
        double[] here = packed();
        double change = 0;
        for (int own = 0, at = 0; own < classes; own++, at++) {
            Penalty penalty = columns.summedPenalty(fold, sets[own], settings);
            double shift = 0;
            for (int k = 0; k < sets[own].length; k++, at++) {
                if (settings.l1() > 0 && there[at] * here[at] <= 0) {
                    shift += there[at] * columns.centres[sets[own][k] * columns.lanes + fold];
                    there[at] = 0;
                }
                change += penalty.change(k, here[at], there[at]);
            }
            there[at] += shift;
        }
        Sums reached = place(there, rows);
        return reached.loss() + change < sums.loss() ? reached : place(here, rows);
    }

    /** For one class after another, its coefficients on its working set and its intercept. */
    private double[] packed(IntToDoubleFunction values) {
        return IntStream.range(0, classes)
                .flatMap(own -> IntStream.concat(Arrays.stream(sets[own]), IntStream.of(width))
                        .map(j -> j * classes + own))
                .mapToDouble(values)
                .toArray();
    }

    private double[] packed(double[] whole) {
        return packed(j -> whole[j]);
    }

    private double[] packed() {
        return packed(x);
    }

    private Sums place(double[] point, SoftmaxRows rows) {
        for (int own = 0, at = 0; own < classes; own++) {
            double[] coefficients = Arrays.copyOfRange(point, at, at + sets[own].length);
            for (int j : sets[own]) {
                x[j * classes + own] = point[at++];
            }
            x[width * classes + own] = point[at];
            rows.put(own, sets[own], coefficients, point[at++]);
        }
        return rows.evaluate();
    }

    LinearModel model() {
        return new LinearModel(x.clone(), 0, classes);
    }
}
