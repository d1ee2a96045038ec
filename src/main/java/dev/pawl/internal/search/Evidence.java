package dev.pawl.internal.search;

import dev.pawl.internal.data.Block;
import dev.pawl.internal.data.MomentSums;
import dev.pawl.internal.data.Moments;
import dev.pawl.internal.data.Rows;
import dev.pawl.internal.data.Slice;
import dev.pawl.internal.kernel.Kernels;
import dev.pawl.internal.kernel.Vectors;
import dev.pawl.internal.problem.LinearModel;
import dev.pawl.internal.shard.Anchor;
import dev.pawl.internal.terms.Terms;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.SplittableRandom;

/**
 * What the rows that a trial has learnt from say of each group of its coefficients. A ridge of λ on a group is a normal
 * prior of variance φ/λ, where φ is the dispersion of the loss. A coefficient whose column has the curvature h then has
 * h/(h + λ) degrees of freedom, and MacKay's rule takes the prior's variance to be the sum of the squared coefficients
 * over the sum of those. Held-out rows judge all that it proposes.
 */
final class Evidence {
    /** The degrees of freedom that a group's present penalty counts for, and the most that it changes at a time. */
    private static final double INERTIA = 1;

    private static final double MOST_CHANGE = 30;

    private final Trial trial;
    private final List<Residuals> residuals = new ArrayList<>();
    private final Map<List<Object>, Sums> groups = new HashMap<>();
    private final double dispersion;

    /** Over a group's coefficients, as the mean of the splits. */
    private static final class Sums {
        double freedom;
        double squaredFreedom;
        double squares;

        /** Σ (h + λ)·x², which is twice what the objective would rise by without them. */
        double gain;
    }

    Evidence(Trials trials, Trial trial) {
        this.trial = trial;
        int width = trial.terms().width();
        double squares = 0;
        double curvature = 0;
        for (Trial.Fit fit : trial.fits()) {
            Anchor anchor = trials.anchor(fit.solution(), trial.terms());
            Residuals judged = Residuals.of(fit.judged(), width, anchor);
            squares += judged.squares();
            curvature += judged.curvature();
            Residuals learnt = Residuals.of(fit.learnt(), width, anchor);
            residuals.add(learnt);
            List<Slice> slices = new Rows(List.of(fit.learnt()), width).slices();
            for (int label = 0; label < learnt.curvatures().length; label++) {
                add(
                        moments(slices, width, learnt.curvatures()[label]),
                        fit.solution().linear().only(label));
            }
        }
        dispersion = squares / curvature;
        allowForOverlap(trials);
    }

    /**
     * Columns that overlap share their degrees of freedom. Draw coefficients from the prior, and fit their margins
     * without noise: what comes back of a group's draw is Hutchinson's estimate of its share of the trace of H(H +
     * Λ)⁻¹.
     */
    private void allowForOverlap(Trials trials) {
        Terms terms = trial.terms();
        Block rows = trial.fits().get(0).learnt();
        double[][] ofClasses = residuals.get(0).curvatures();
        double[] curvatures = new double[rows.rows()];
        Arrays.stream(ofClasses).forEach(ofClass -> Vectors.add(1.0 / ofClasses.length, ofClass, curvatures));
        double[] drawn = new double[Kernels.padded(terms.width() + 1)];
        SplittableRandom random = new SplittableRandom(trials.count());
        for (Terms.Group group : terms.groups()) {
            for (int j = group.from(); j < group.to(); j++) {
                drawn[j] = (random.nextBoolean() ? 1 : -1) / Math.sqrt(group.penalty());
            }
        }
        double[] recovered = trials.recovered(trial, rows, curvatures, drawn);
        Moments moments = moments(new Rows(List.of(rows), terms.width()).slices(), terms.width(), curvatures);
        for (Terms.Group group : terms.groups()) {
            double apart = 0;
            for (int j = group.from(); j < group.to(); j++) {
                double curvature = moments.variance(j) * moments.weight();
                apart += curvature / (curvature + trial.strength() * group.penalty());
            }
            double together = group.penalty()
                    * Kernels.BEST.dot(
                            drawn,
                            group.from(),
                            recovered,
                            group.from(),
                            group.part().width());
            double share = Math.min(1, (Math.max(together, 0) + INERTIA / 2) / (apart + INERTIA / 2));
            Sums sums = of(group);
            sums.freedom *= share;
            sums.squaredFreedom *= share;
        }
    }

    private static Moments moments(List<Slice> slices, int width, double[] curvatures) {
        MomentSums sums = new MomentSums(new double[width + 1]);
        double[] some = new double[Slice.MAX_ROWS];
        for (Slice slice : slices) {
            System.arraycopy(curvatures, slice.from(), some, 0, slice.count());
            sums.add(slice, some);
        }
        return sums.finish();
    }

    private void add(Moments moments, LinearModel model) {
        double share = 1.0 / trial.fits().size();
        double[] x = model.coefficients();
        for (Terms.Group group : trial.terms().groups()) {
            Sums sums = groups.computeIfAbsent(group.key(), unseen -> new Sums());
            double ridge = trial.strength() * group.penalty();
            for (int j = group.from(); j < group.to(); j++) {
                double curvature = moments.variance(j) * moments.weight();
                double freedom = curvature / (curvature + ridge);
                sums.freedom += share * freedom;
                sums.squaredFreedom += share * freedom * freedom;
                sums.squares += share * x[j] * x[j];
                sums.gain += share * (curvature + ridge) * x[j] * x[j];
            }
        }
    }

    private Sums of(Terms.Group group) {
        return Objects.requireNonNull(groups.get(group.key()));
    }

    Trial trial() {
        return trial;
    }

    /** Those of the rows that each split has learnt from. */
    List<Residuals> residuals() {
        return residuals;
    }

    /** The variance of a held-out row's slope over its curvature: that of the noise under the squared loss. */
    double dispersion() {
        return dispersion;
    }

    /** The terms with the penalties that MacKay's rule gives at the trial's strength. */
    Terms reweighed() {
        return trial.terms().with(group -> group.penalty() * change(group));
    }

    private double change(Terms.Group group) {
        Sums sums = of(group);
        double change =
                (sums.freedom + INERTIA) / (sums.squares * trial.strength() * group.penalty() / dispersion + INERTIA);
        return Double.isNaN(change) ? 1 : Math.max(1 / MOST_CHANGE, Math.min(MOST_CHANGE, change));
    }

    /** By how many standard deviations a group gains more than it would on noise. */
    double significance(Terms.Group group) {
        Sums sums = of(group);
        return sums.freedom > 0 ? (sums.gain / dispersion - sums.freedom) / Math.sqrt(2 * sums.squaredFreedom) : 0;
    }

    /** What a group gains. */
    double gain(Terms.Group group) {
        return of(group).gain;
    }
}
