package dev.pawl.internal.plan;

import dev.pawl.api.Settings;
import dev.pawl.api.Solver;
import dev.pawl.internal.data.Rows;
import dev.pawl.internal.data.gram.GramSums;
import dev.pawl.internal.method.Algorithm;
import dev.pawl.internal.method.Tuning;
import dev.pawl.internal.method.direct.NewtonFit;
import dev.pawl.internal.method.printed.PrintedMethods;
import dev.pawl.internal.newton.SampledSteps;
import dev.pawl.internal.problem.FeaturePenalties;
import dev.pawl.internal.problem.loss.Losses;
import java.util.Arrays;
import java.util.stream.IntStream;

/**
 * Which algorithm runs, and why. Every fit, path and refit is decided here, from the settings and the {@link Job}
 * alone. docs/architecture.md draws the choices as a tree.
 *
 * @param solver what the settings call it
 * @param reason in the user's words
 */
public record Plan(Algorithm algorithm, Solver solver, String reason) {
    /** Up to this many columns, the whole Gram matrix is cheap whatever the rows and the penalty. */
    public static final int NARROW = 256;

    /** With several classes, the most coefficients of a Hessian. It is dense even where the rows are not. */
    private static final int CLASS_MATRIX = 1200;

    /** With several classes, a Hessian of this many coefficients costs no more than an epoch. */
    private static final int FEW_COEFFICIENTS = 100;

    /** What a stochastic solve typically costs, cold and warm, in passes at the price of a full-gradient pass. */
    private static final double STOCHASTIC_COST = 100;

    private static final double WARM_STOCHASTIC_COST = 15;

    /** From a cold start, Newton's method needs about this many steps, as svrg-sd does epochs. */
    private static final double NEWTON_STEPS = 8;

    /** What the shortest epoch of sparse steps and its pass cost, in passes: a step is ten times a row of a pass. */
    private static final double SPARSE_EPOCH = 3.5;

    /** Work, in numbers touched, that takes a few hundredths of a second whatever the method. */
    private static final double TRIVIAL_WORK = 5e7;

    /** With an l1 penalty no more columns than rows are in the answer, so few rows mean a small working set. */
    private static final int FEW_ROWS = 1000;

    /** Under l1, sparse rows go down the columns while they are fewer than this many for each. */
    private static final long ROWS_PER_SPARSE_COLUMN = 20;

    /** From this many columns for each row on, going over the columns would be most of an epoch's work. */
    private static final long VERY_WIDE = 4;

    /**
     * Sweeps need this share of levels. With fewer than that many, and more rows for each, averaged epochs took half
     * the passes.
     */
    private static final double MOSTLY_LEVELS = 0.9;

    private static final int MANY_LEVELS = 1024;
    private static final long ROWS_PER_LEVEL = 100;

    /**
     * A sample pays where a Gram matrix costs this many passes, rows are this share full, and it leaves out as many
     * rows for each that it takes.
     */
    private static final int SAMPLE_GAIN = 4;

    /**
     * Few columns without a penalty, each of which the kernel holds as a dense vector and cannot bound, or few with
     * bounds.
     */
    private static final int KERNEL_SPECIAL_COLUMNS = 16;

    /** Under a ridge on 77 classes of short texts, the columns took forty times as long as conjugate gradients. */
    private static final int KERNEL_CLASSES = 20;

    /** The plan of one fit. */
    public static Plan ofFit(Job job, Settings settings, Tuning tuning) {
        if (PrintedMethods.isPrinted(settings)) {
            return new Plan(Algorithm.PRINTED, settings.solver(), "it was asked for");
        } else if (!isDirect(settings)) {
            return stochastic(
                    job,
                    settings,
                    tuning,
                    settings.solver() == Solver.AUTO ? "a setting of that method was given" : "it was asked for");
        }
        Plan newton = newton(job, settings, tuning);
        if (settings.solver() != Solver.AUTO
                || job.start() == Job.Start.SOLVED
                || job.start() == Job.Start.STATISTICS
                || job.hasBasis()
                || settings.standardErrors()) {
            return newton;
        }
        // Under a ridge, sweeps took a third of the time of Newton steps on logs. Under l1 a working set often wins.
        if (settings.l1() == 0
                && settings.l2() > 0
                && job.width() > tuning.gramColumns() / 2
                && suitsSweeps(job, settings)) {
            return new Plan(
                    Algorithm.SWEEPS, Solver.SVRG_SD, job + " is mostly levels, each of which gets its own step");
        }
        return beatsEpochs(newton.algorithm(), job, settings)
                ? newton
                : stochastic(job, settings, tuning, "on " + job + ", its passes cost less than Gram matrices would");
    }

    /** The plan of a path, whose settings have its mix of penalties. Each fold may need rows of its own. */
    public static Plan ofPath(Job job, Settings settings, Tuning tuning, boolean ownRows) {
        Solver solver = !isDirect(settings) && settings.solver() != Solver.AUTO ? settings.solver() : Solver.SVRG_SD;
        boolean sweeps = suitsSweeps(job, settings) && job.holds(Algorithm.SWEEPS);
        if (ownRows) {
            return new Plan(
                    Algorithm.SEPARATE_FITS,
                    settings.solver(),
                    "the length of a row depends on what each fold fills its missing cells with");
        } else if (PrintedMethods.isPrinted(settings) || (!isDirect(settings) && !sweeps)) {
            return new Plan(Algorithm.SEPARATE_FITS, solver, solver + " shares no steps among the folds on such rows");
        }
        boolean byColumns = job.local() && job.holds(columns(job, settings));
        boolean sweepsWin = settings.solver() == Solver.AUTO
                && job.width() > foldMatrix(tuning)
                && (!byColumns || (settings.l1() == 0 && job.classes() == 1));
        if (sweeps && (sweepsWin || !isDirect(settings))) {
            return new Plan(Algorithm.SWEEPS, solver, job + " is mostly levels, each of which gets its own step");
        }
        return direct(newtonOfPath(job, settings, tuning, byColumns), job, settings);
    }

    private static Algorithm newtonOfPath(Job job, Settings settings, Tuning tuning, boolean byColumns) {
        boolean matrices = job.size() <= Math.min(foldMatrix(tuning), Math.max(NARROW, job.rows())) + 1
                && job.holds(Algorithm.GRAM);
        if (matrices && (job.classes() == 1 || !byColumns)) {
            return Algorithm.GRAM;
        }
        return byColumns ? columns(job, settings) : byPasses(settings);
    }

    /** The plan of Newton steps, which is also the one that {@code auto} changes to where epochs are too slow. */
    static Plan newton(Job job, Settings settings, Tuning tuning) {
        boolean penalised = settings.l1() + settings.l2() > 0;
        boolean matrix = hasRoomForMatrix(job, settings, tuning);
        if (matrix || job.start() == Job.Start.STATISTICS) {
            boolean sampled = penalised
                    && Losses.of(settings).isQuadratic()
                    && job.width() > NARROW
                    && GramSums.cost(job.stored(), job.width()) > SAMPLE_GAIN * job.stored()
                    && SAMPLE_GAIN * job.stored() > job.width()
                    && SampledSteps.stride(job.rows(), job.width()) >= SAMPLE_GAIN;
            return direct(sampled ? Algorithm.SAMPLED_GRAM : Algorithm.GRAM, job, settings);
        }
        boolean byColumns = penalised
                && job.local()
                && job.holds(columns(job, settings))
                && (settings.l1() > 0 || job.classes() > 1 || job.width() > job.rows())
                && (settings.l1() > 0 || job.classes() <= KERNEL_CLASSES || FeaturePenalties.hasBounds(settings));
        return direct(byColumns ? columns(job, settings) : byPasses(settings), job, settings);
    }

    private static boolean hasRoomForMatrix(Job job, Settings settings, Tuning tuning) {
        // A pass applies a basis once, and a matrix to every row.
        if (job.hasBasis() && settings.l1() == 0 && settings.l2() > 0) {
            return job.size() <= NARROW;
        }
        return job.classes() > 1
                ? job.size() <= CLASS_MATRIX
                : job.width() <= Math.max(NARROW, Math.min(tuning.gramColumns(), job.rows()));
    }

    private static Algorithm columns(Job job, Settings settings) {
        FeaturePenalties terms = FeaturePenalties.of(settings, job.width());
        // With many bounds the kernel won only on a path of dense rows. On sparse rows it took sixty times the passes.
        boolean kernel = settings.l1() == 0
                && job.width() > job.rows()
                && terms.free().length <= KERNEL_SPECIAL_COLUMNS
                && Arrays.stream(terms.free()).noneMatch(terms.box()::bounds)
                && ((job.folds() > 1 && !job.isSparse())
                        || IntStream.range(0, terms.box().lower().length)
                                        .filter(terms.box()::bounds)
                                        .count()
                                <= KERNEL_SPECIAL_COLUMNS);
        // Of 20 classes on 5,000 texts, dual ascent took a tenth of the kernel's time or less.
        boolean ascent = job.folds() == 1
                && job.classes() > 1
                && job.isSparse()
                && terms.free().length == 0
                && !terms.box().binds();
        return !kernel ? Algorithm.COORDINATE_DESCENT : ascent ? Algorithm.DUAL_ASCENT : Algorithm.KERNEL;
    }

    private static Algorithm byPasses(Settings settings) {
        return settings.l1() > 0 ? Algorithm.WORKING_SET_GRAM : Algorithm.CONJUGATE_GRADIENTS;
    }

    private static Plan direct(Algorithm algorithm, Job job, Settings settings) {
        String reason =
                switch (algorithm) {
                    case KERNEL -> job + " is wide, so it is solved for one number a row";
                    case DUAL_ASCENT -> job + " is wide and sparse, so its classes are solved for one row at a time";
                    case COORDINATE_DESCENT ->
                        job + (job.classes() > 1 ? " has " + job.classes() + " classes" : " is wide")
                                + ", so it is solved down the columns";
                    case CONJUGATE_GRADIENTS ->
                        job + (job.hasBasis() ? " has curves or pairs" : " is wide")
                                + ", which suits conjugate gradients";
                    case WORKING_SET_GRAM -> "on " + job + ", l1 leaves a small working set of columns";
                    default -> "the " + (job.classes() > 1 ? "Hessian" : "Gram matrix") + " of " + job + " is cheap";
                };
        return new Plan(algorithm, NewtonFit.name(Losses.of(settings)), reason);
    }

    /** Whether those Newton steps are likely to finish before svrg-sd would. */
    private static boolean beatsEpochs(Algorithm algorithm, Job job, Settings settings) {
        return switch (algorithm) {
            case GRAM, SAMPLED_GRAM -> isMatrixCheap(job, Losses.of(settings).isQuadratic());
            case KERNEL, DUAL_ASCENT, COORDINATE_DESCENT ->
                job.size() > job.rows() + 1
                        || (settings.l1() > 0 && job.isSparse() && job.rows() < ROWS_PER_SPARSE_COLUMN * job.size());
            case CONJUGATE_GRADIENTS ->
                (job.classes() == 1 && job.rows() < job.width())
                        || (job.classes() > KERNEL_CLASSES && job.rows() < job.size());
            default -> job.classes() == 1 && job.rows() <= FEW_ROWS;
        };
    }

    private static boolean isMatrixCheap(Job job, boolean squared) {
        boolean warm = job.start() == Job.Start.WARM;
        double rows = (double) job.rows();
        double size = (double) job.size();
        double factoring = Math.pow(size, 3) / 24;
        if (job.classes() > 1) {
            return size <= FEW_COEFFICIENTS
                    || (warm ? 1 : NEWTON_STEPS) * (rows * GramSums.cost(size, (int) size) + factoring) <= TRIVIAL_WORK;
        }
        double pass = rows * (job.stored() + 8);
        double step = pass + rows * GramSums.cost(job.stored(), job.width()) + factoring;
        return job.width() > job.rows()
                || ((squared || warm)
                        ? step <= Math.max((squared ? STOCHASTIC_COST : WARM_STOCHASTIC_COST) * pass, TRIVIAL_WORK)
                        : NEWTON_STEPS * step <= TRIVIAL_WORK || (job.isSparse() && step <= SPARSE_EPOCH * pass));
    }

    private static Plan stochastic(Job job, Settings settings, Tuning tuning, String reason) {
        boolean veryWide = isVeryWide(settings, job.rows(), job.width());
        // Where auto has chosen epochs it may leave them again, which a run on a copy could not.
        boolean copied = veryWide
                && settings.l1() > 0
                && job.local()
                && !isDirect(settings)
                && job.width() > VERY_WIDE * tuning.gramColumns();
        return new Plan(
                copied ? Algorithm.WORKING_SET_EPOCHS : epochs(job, settings),
                settings.solver() == Solver.AUTO ? Solver.SVRG_SD : settings.solver(),
                reason);
    }

    /** The epochs of svrg-sd and saga-sd on all columns. */
    static Algorithm epochs(Job job, Settings settings) {
        if (job.isSparse() && !job.hasBasis() && settings.l1() == 0 && isVeryWide(settings, job.rows(), job.width())) {
            return Algorithm.LAZY_EPOCHS;
        }
        return areLevels(job, settings) ? Algorithm.SWEEPS : Algorithm.AVERAGED_EPOCHS;
    }

    private static boolean suitsSweeps(Job job, Settings settings) {
        return areLevels(job, settings) && !isVeryWide(settings, job.rows(), job.width());
    }

    /** Whether the rows are sparse and many levels are rare, and the settings ask for no part that a sweep lacks. */
    private static boolean areLevels(Job job, Settings settings) {
        return job.isSparse()
                && !job.hasBasis()
                && job.levels() > MOSTLY_LEVELS * job.width()
                && (job.levels() > MANY_LEVELS || job.rows() < ROWS_PER_LEVEL * job.levels())
                && settings.sigma().isEmpty()
                && settings.energy().isEmpty()
                && settings.decreaseFraction().orElse(0) == 0;
    }

    /** The epochs for such rows rely on one penalty for all rare columns. */
    private static boolean isVeryWide(Settings settings, long rows, int width) {
        return width > VERY_WIDE * rows
                && FeaturePenalties.arePlain(settings)
                && !Losses.of(settings).hasClasses();
    }

    /** Whether the settings leave Pawl free to use Newton steps. */
    public static boolean isDirect(Settings settings) {
        boolean tunesEpochs = settings.step().isPresent()
                || settings.sigma().isPresent()
                || settings.epochLength().isPresent()
                || settings.decreaseFraction().isPresent()
                || settings.energy().isPresent()
                || !settings.subspace();
        return settings.solver() == Solver.GRAM
                || settings.solver() == Solver.NEWTON
                || (settings.solver() == Solver.AUTO && !tunesEpochs);
    }

    /** Whether the Gram solver is certain to run, so that the first pass may as well sum all that it needs. */
    public static boolean beginsWithStatistics(Settings settings, int width) {
        return isDirect(settings) && Losses.of(settings).isQuadratic() && width <= NARROW;
    }

    /** The workers that the settings ask for, or that those rows can use on a machine with that many cores. */
    public static int workers(Settings settings, Rows rows, int cores) {
        // A block of steps goes over all columns a few times, which a worker's share of the rows must outweigh.
        boolean costly = !isDirect(settings) && isVeryWide(settings, rows.count(), rows.width());
        int useful = costly ? (int) Math.max(1, Math.min(cores, rows.stored() / rows.width() / 2)) : cores;
        return PrintedMethods.isPrinted(settings) ? 1 : settings.workers().orElse(useful);
    }

    /**
     * The most coefficients of a fit's matrix as a rule, and where nothing cheaper works: twice that, if the heap has
     * room.
     */
    static int[] matrixSizes(Job job, Tuning tuning) {
        int usual = job.classes() > 1 ? CLASS_MATRIX : tuning.gramColumns();
        return new int[] {
            usual, job.classes() == 1 && 64.0 * (job.workers() + 5) * usual * usual < job.heap() ? 2 * usual : usual
        };
    }

    /** The most coefficients of the Hessian that each fold of a path keeps. */
    static int foldMatrix(Tuning tuning) {
        return tuning.gramColumns() / 2;
    }
}
