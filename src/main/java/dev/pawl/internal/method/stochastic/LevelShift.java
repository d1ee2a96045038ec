package dev.pawl.internal.method.stochastic;

import dev.pawl.internal.data.Moments;
import dev.pawl.internal.problem.Penalty;
import dev.pawl.internal.problem.Problem;
import dev.pawl.internal.problem.certificate.Snapshot;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.stream.IntStream;

/**
 * The exact step between levels and the intercept. Where every row has just one of some columns, as of a text column's
 * levels, they can all lose a constant t that the intercept gains, and no margin moves. So F along that line is the
 * penalty alone, and its least value needs no pass: under a plain ridge the levels then sum to 0, and under a Lasso
 * their median is 0. It is θ's idea, along directions where it pays.
 */
public final class LevelShift {
    /** Sums that differ by this share of their terms' sizes are equal but for rounding. */
    private static final double ROUNDING = 1e-11;

    private final Problem problem;
    /** The first column of each set of levels, and the one after its last. */
    private final List<int[]> sets = new ArrayList<>();

    /**
     * Finds the sets from sums alone, so LIBSVM text has them too. They are runs of columns of 0 and 1 whose weights
     * add up to that of all rows, and whose slopes add up to the intercept's. Without coefficients the rows' slopes are
     * too alike to show that, and none is found.
     */
    public LevelShift(Problem problem, Snapshot at) {
        this.problem = problem;
        int intercept = problem.scaling().interceptPlace();
        if (problem.scaling().intercept()
                && !problem.penalty().isNone()
                && IntStream.range(0, intercept)
                        .anyMatch(j ->
                                at.point()[j] != 0 && !problem.penalty().box().fixes(j))) {
            findSets(at.gradient());
        }
    }

    private void findSets(double[] gradient) {
        Moments moments = problem.columns().moments();
        double[] present = moments.present();
        int classes = problem.classes();
        // The slopes are sums whose terms cancel, so their rounding goes by the size of one row's.
        double rounding = 0.01 * ROUNDING * Math.sqrt(problem.objectiveScale() * problem.usualCurvature());
        double weight = 0;
        double slope = 0;
        for (int from = 0, j = 0; j < moments.width(); j++) {
            boolean level = present[j] == 0 || (problem.scaling().factor()[j] == 1 && moments.isBinary(j));
            weight += present[j];
            slope += gradient[j * classes];
            for (; weight > (1 + ROUNDING) * moments.weight(); from++) {
                weight -= present[from];
                slope -= gradient[from * classes];
            }
            boolean whole = level
                    && weight >= (1 - ROUNDING) * moments.weight()
                    && Math.abs(slope - gradient[problem.scaling().interceptPlace()]) <= rounding;
            if (whole) {
                sets.add(new int[] {from, j + 1});
            }
            if (whole || !level) {
                from = j + 1;
                weight = 0;
                slope = 0;
            }
        }
    }

    /** Takes the step for every set and every class, in place, under the problem's penalty or another of its kind. */
    public double[] settle(double[] point, Penalty penalty) {
        for (int[] set : sets) {
            for (int label = 0; label < problem.classes(); label++) {
                Levels levels = new Levels(
                        point,
                        penalty,
                        set[0] * problem.classes() + label,
                        set[1] * problem.classes(),
                        problem.classes());
                double shift = levels.bestShift();
                levels.lower(shift);
                point[problem.scaling().interceptPlace() + label] += shift;
            }
        }
        return point;
    }

    /** The coordinates of one set and one class. Those without a penalty are of levels that no row has. */
    private record Levels(double[] point, Penalty penalty, int from, int to, int stride) {

        private boolean counts(int at) {
            return penalty.l1()[at] + penalty.l2()[at] > 0 || Arrays.binarySearch(penalty.free(), at / stride) >= 0;
        }

        /** argmin Σ l1ⱼ·|uⱼ − t| + l2ⱼ·(uⱼ − t)²/2 within the bounds. */
        double bestShift() {
            double curvature = 0;
            double moment = 0;
            double least = Double.NEGATIVE_INFINITY;
            double most = Double.POSITIVE_INFINITY;
            for (int at = from; at < to; at += stride) {
                curvature += penalty.l2()[at];
                moment += penalty.l2()[at] * point[at];
                if (penalty.box().fixes(at)) {
                    return 0;
                } else if (penalty.box().binds()) {
                    least = Math.max(least, point[at] - penalty.box().upper()[at]);
                    most = Math.min(most, point[at] - penalty.box().lower()[at]);
                }
            }
            double best = penalty.hasL1() ? amongKinks(curvature, moment) : curvature > 0 ? moment / curvature : 0;
            return Math.max(least, Math.min(most, best));
        }

        /**
         * The slope in t rises, with a jump at each uⱼ. Bisection finds the first kink where it is no longer below 0.
         */
        private double amongKinks(double curvature, double moment) {
            if (jumps(0, false) - moment <= 0 && jumps(0, true) - moment >= 0) {
                return 0;
            }
            double[] kinks = IntStream.iterate(from, at -> at < to, at -> at + stride)
                    .filter(at -> penalty.l1()[at] > 0)
                    .mapToDouble(at -> point[at])
                    .sorted()
                    .toArray();
            int low = 0;
            int high = kinks.length;
            while (low < high) {
                int middle = (low + high) >>> 1;
                boolean rising = curvature * kinks[middle] - moment + jumps(kinks[middle], true) >= 0;
                low = rising ? low : middle + 1;
                high = rising ? middle : high;
            }
            double kink = low < kinks.length ? kinks[low] : Double.POSITIVE_INFINITY;
            return curvature > 0 ? Math.min(kink, (moment - jumps(kink, false)) / curvature) : kink;
        }

        /** The slope of the l1 part just before t, or just after it. */
        private double jumps(double t, boolean after) {
            double slope = 0;
            for (int at = from; at < to; at += stride) {
                slope += point[at] < t || (after && point[at] == t) ? penalty.l1()[at] : -penalty.l1()[at];
            }
            return slope;
        }

        void lower(double shift) {
            for (int at = from; shift != 0 && at < to; at += stride) {
                point[at] -= counts(at) ? shift : 0;
            }
        }
    }
}
