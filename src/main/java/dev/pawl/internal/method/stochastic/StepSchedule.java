package dev.pawl.internal.method.stochastic;

import dev.pawl.api.Settings;
import dev.pawl.internal.problem.Problem;

/** The step and the epoch length of a stochastic run, which adapt as the run shows its conditioning. */
public final class StepSchedule {
    /** The step of the default methods, in units of 1/L. */
    public static final double STEP = 0.6;

    /** That of a sweep, which has no momentum to double it. */
    public static final double SWEEP_STEP = 1.2;

    /** Sparse rows are nearly orthogonal, and so bear a longer step. On dense ones it took up to half as long again. */
    private static final double SPARSE_STEP = 0.8;

    /** A sparse epoch pays for all columns, so it may use the whole decks, of about this many cards a row. */
    private static final double SPARSE_LENGTH = 1.5;

    public static final String TOO_LARGE =
            "the step was too large: an epoch raised the objective, so it was rolled back and the step was shrunk";

    /** Where rows far outnumber the condition number, an epoch of this share of them is enough. */
    private static final double FIRST_LENGTH = 0.125;

    private static final double FIRST_LAZY_LENGTH = 0.03;
    /** The noise in the mean iterate is about the columns over the steps. */
    private static final double STEPS_PER_COLUMN = 100;
    /** On a handful of rows, an epoch is still this long. */
    private static final double FEWEST_STEPS = 8;
    /** An epoch that gains more than this share of the last one's gain shows slow modes, and the length doubles. */
    private static final double SLOW = 0.3;

    private static final double REGROWTH = 1.1;

    /** After a Newton step the flat directions need no long steps, and short ones leave less noise. */
    private static final double AFTER_NEWTON = 0.15;

    private final double longest;
    private final boolean fixedLength;
    private final double usualStep;
    private final boolean fixedStep;
    private double step;
    private boolean afterNewton;
    private double steps;
    private boolean retreated;
    private double lastFall = Double.NaN;
    private double rate = Double.NaN;

    /** Very wide rows are nearly orthogonal, and many steps on them add mostly noise: lazy epochs begin short. */
    public StepSchedule(Settings settings, Problem problem, Problem.Frame frame) {
        boolean lazy = frame == Problem.Frame.WIDE;
        boolean sparse = frame == Problem.Frame.SPARSE;
        double usual = frame == Problem.Frame.LEVELS ? SWEEP_STEP : sparse ? SPARSE_STEP : STEP;
        double rows = (double) problem.rows();
        fixedLength = settings.epochLength().isPresent();
        fixedStep = settings.step().isPresent();
        step = settings.step().orElse(usual);
        usualStep = step > 2 ? usual : step;
        longest = Math.max(sparse ? SPARSE_LENGTH * rows : rows, FEWEST_STEPS);
        steps = fixedLength
                ? settings.epochLength().getAsDouble() * rows
                : Math.min(
                        longest,
                        lazy
                                ? Math.max(rows * FIRST_LAZY_LENGTH, FEWEST_STEPS)
                                : Math.max(rows * FIRST_LENGTH, STEPS_PER_COLUMN * problem.size()));
    }

    /** In units of 1/L. */
    double step() {
        return afterNewton && !fixedStep ? AFTER_NEWTON * step : step;
    }

    /** Hears whether the next epoch starts from a {@link SampledNewton} step. */
    void begin(boolean fromNewtonStep) {
        afterNewton = fromNewtonStep;
    }

    long steps() {
        return Math.max(1, Math.round(steps));
    }

    /** An epoch lowered the objective by that much. */
    void advance(double fall) {
        rate = rateOf(fall);
        lastFall = fall;
        retreated = false;
        if (!fixedLength && rate > SLOW) {
            steps = Math.min(longest, 2 * steps);
        }
        step = regrown(step, usualStep);
    }

    /** A gain over the last one; NaN until there is one. */
    double rateOf(double fall) {
        return fall / lastFall;
    }

    /** The last gain over the one before it; NaN until there are two. */
    double rate() {
        return rate;
    }

    /** An epoch raised the objective. */
    void retreat() {
        step = shrunk(step);
        retreated = true;
    }

    /** Whether the last epoch was rolled back. */
    boolean hasRetreated() {
        return retreated;
    }

    /** The step after an epoch that went well. */
    public static double regrown(double step, double usual) {
        return Math.max(step, Math.min(usual, step * REGROWTH));
    }

    /** Half the step, and no more than 1/L, beyond which no step is safe. */
    public static double shrunk(double step) {
        return Math.min(step / 2, 1);
    }

    /** m₁/m, the share of the steps that compute θ. */
    public static double decreaseFraction(Settings settings) {
        return settings.decreaseFraction().orElse(1e-3);
    }
}
