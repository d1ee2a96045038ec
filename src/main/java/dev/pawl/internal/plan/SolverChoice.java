package dev.pawl.internal.plan;

import dev.pawl.api.Epoch;
import dev.pawl.api.Settings;
import dev.pawl.api.Solver;
import dev.pawl.internal.data.GramSums;
import dev.pawl.internal.data.Rows;
import dev.pawl.internal.method.ColumnSolver;
import dev.pawl.internal.method.HeadStart;
import dev.pawl.internal.method.Move;
import dev.pawl.internal.method.Run;
import dev.pawl.internal.method.Tuning;
import dev.pawl.internal.method.direct.NewtonRun;
import dev.pawl.internal.method.direct.StandardErrors;
import dev.pawl.internal.method.printed.PrintedMethods;
import dev.pawl.internal.method.printed.PrintedRun;
import dev.pawl.internal.method.stochastic.StochasticRun;
import dev.pawl.internal.method.stochastic.SweepEpochs;
import dev.pawl.internal.problem.Columns;
import dev.pawl.internal.problem.FeatureTerms;
import dev.pawl.internal.problem.loss.LossFunction;
import dev.pawl.internal.problem.loss.Losses;
import dev.pawl.internal.setting.Setting;
import dev.pawl.internal.wording.InputFault;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/** Which method runs, and which settings each can honour. */
public final class SolverChoice {
    /** What a stochastic solve typically costs, in passes at the price of a full-gradient pass. */
    private static final double STOCHASTIC_COST = 100;

    private static final double WARM_STOCHASTIC_COST = 15;
    private static final double NEWTON_STEPS = 8;

    /** What the shortest epoch of sparse steps and its pass cost, in passes: a step is ten times a row of a pass. */
    private static final double SPARSE_EPOCH = 3.5;

    /** Work, in numbers touched, that takes a few hundredths of a second whatever the method. */
    private static final double TRIVIAL_WORK = 5e7;
    /** With an l1 penalty no more columns than rows are in the answer, so few rows mean a small working set. */
    private static final int FEW_ROWS = 1000;

    /** With several classes, a Hessian of this many coefficients costs no more than an epoch. */
    private static final int FEW_COEFFICIENTS = 100;

    private SolverChoice() {}

    /** Whether the settings ask for one of the papers' sequential algorithms. */
    public static boolean isPrinted(Settings settings) {
        return PrintedMethods.isPrinted(settings);
    }

    /** The workers that the settings ask for, or that those rows can use on a machine with that many cores. */
    public static int workers(Settings settings, Rows rows, int cores) {
        // A block of steps goes over all columns a few times, which a worker's share of the rows must outweigh.
        boolean costly = !isDirect(settings) && StochasticRun.isVeryWide(settings, rows.count(), rows.width());
        int useful = costly ? (int) Math.max(1, Math.min(cores, rows.stored() / rows.width() / 2)) : cores;
        return isPrinted(settings) ? 1 : settings.workers().orElse(useful);
    }

    /** Refuses every setting that the method would have to ignore. */
    public static void check(Settings settings) {
        Solver solver = settings.solver();
        boolean direct = solver == Solver.GRAM || solver == Solver.NEWTON;
        refuse(
                solver == Solver.GRAM && !Losses.of(settings).isQuadratic(),
                "gram solves the squared loss only; use " + Setting.SOLVER.as("newton") + " or auto");
        refuse(
                solver == Solver.NEWTON && Losses.of(settings).isQuadratic(),
                "newton on the squared loss is gram; use " + Setting.SOLVER.as("gram"));
        refuse(
                settings.paper() && (direct || solver == Solver.AUTO),
                Setting.PAPER + " needs one of the paper's methods; add, for one, " + Setting.SOLVER.as("svrg-sd"));
        refuse(
                isPrinted(settings) && settings.workers().orElse(1) > 1,
                solver + (settings.paper() ? " with " + Setting.PAPER : "") + " is sequential; leave out "
                        + Setting.WORKERS);
        checkParts(settings, direct);
        checkProblem(settings);
    }

    private static void checkProblem(Settings settings) {
        Losses.check(settings);
        LossFunction loss = Losses.of(settings);
        refuse(
                isPrinted(settings) && (loss.hasLogLink() || loss.hasClasses() || !FeatureTerms.arePlain(settings)),
                "the printed methods cover one margin, a bounded curvature and one penalty for all columns, without offsets or bounds; use "
                        + Setting.SOLVER.as("svrg-sd") + " without " + Setting.PAPER);
        refuse(
                !loss.hasLabels()
                        && (settings.classWeight().isPresent()
                                || settings.positive().isPresent()),
                (settings.classWeight().isPresent() ? Setting.CLASS_WEIGHT : Setting.POSITIVE)
                        + " needs labels, and the target is a number here; leave it out, or use a loss of labels");
        if (settings.standardErrors()) {
            refuse(
                    settings.l1() + settings.l2() > 0,
                    "a penalty biases the coefficients, so standard errors would mislead; leave out the penalty or "
                            + Setting.STANDARD_ERRORS);
            refuse(
                    Double.isNaN(loss.information(0)),
                    "there are no standard errors under the " + settings.loss() + " loss; leave out "
                            + Setting.STANDARD_ERRORS);
            refuse(
                    FeatureTerms.hasBounds(settings),
                    "a coefficient that a bound may hold has no standard error; leave out the bounds or "
                            + Setting.STANDARD_ERRORS);
        }
    }

    /** Refuses the settings of parts that the method does not have. */
    private static void checkParts(Settings settings, boolean direct) {
        Solver solver = settings.solver();
        boolean decreases = solver == Solver.SVRG_SD || solver == Solver.SAGA_SD || solver == Solver.AUTO;
        boolean hasMomentum = decreases || solver == Solver.SVRG_SDI || solver == Solver.SAGA_SDI;
        refuse(direct && settings.step().isPresent(), solver + " has no step; leave out " + Setting.STEP);
        refuse(
                direct && settings.epochLength().isPresent(),
                solver + " has no epochs of steps; leave out " + Setting.EPOCH_LENGTH);
        refuse(!hasMomentum && settings.sigma().isPresent(), solver + " has no σ; leave out " + Setting.SIGMA);
        refuse(
                !decreases && settings.decreaseFraction().isPresent(),
                solver + " has no θ; leave out " + Setting.DECREASE_FRACTION);
        refuse(!decreases && settings.energy().isPresent(), solver + " has no θ; leave out " + Setting.ENERGY);
        refuse(
                !settings.subspace() && (!decreases || settings.paper()),
                "only the default svrg-sd and saga-sd take a subspace step; leave out " + Setting.SUBSPACE.as(false));
        refuse(
                settings.paper() && settings.l1() > 0 && (solver == Solver.SVRG_I || solver == Solver.SVRG_II),
                solver + " as printed needs the gradient of the penalty, and l1 has none; use prox-svrg, or leave out "
                        + Setting.PAPER);
    }

    private static void refuse(boolean wrong, String message) {
        if (wrong) {
            throw new InputFault(message);
        }
    }

    /** Whether the Gram solver is certain to run, so that the first pass may as well sum all that it needs. */
    public static boolean beginsWithStatistics(Settings settings, int width) {
        return isDirect(settings) && Losses.of(settings).isQuadratic() && width <= NewtonRun.NARROW;
    }

    /** Whether the settings leave Pawl free to use Newton steps. */
    public static boolean isDirect(Settings settings) {
        return settings.solver() == Solver.GRAM
                || settings.solver() == Solver.NEWTON
                || (settings.solver() == Solver.AUTO && !tunesStochastic(settings));
    }

    private static boolean tunesStochastic(Settings settings) {
        return settings.step().isPresent()
                || settings.sigma().isPresent()
                || settings.epochLength().isPresent()
                || settings.decreaseFraction().isPresent()
                || settings.energy().isPresent()
                || !settings.subspace();
    }

    /** A run that measures the columns, and then goes to the method that suits them and the settings. */
    public static Run run(
            Settings settings, Tuning tuning, int width, int workers, HeadStart headStart, Consumer<Epoch> trace) {
        return new Run(settings, tuning, width, workers, headStart, trace, run -> new ColumnSurvey(run)
                .start(
                        run.width(),
                        columns -> settings.standardErrors()
                                ? start(run, columns).andThen(reason -> StandardErrors.after(run, reason))
                                : start(run, columns)));
    }

    private static Move start(Run run, Columns columns) {
        Settings settings = run.settings();
        refuse(
                settings.standardErrors() && columns.width() > run.tuning().gramColumns(),
                "standard errors are limited to " + run.tuning().gramColumns()
                        + " features; leave some out, or leave out " + Setting.STANDARD_ERRORS);
        if (isPrinted(settings)) {
            return new PrintedRun(run, columns).start();
        }
        return switch (settings.solver()) {
            case GRAM, NEWTON -> new NewtonRun(run, columns).start();
            case AUTO -> choose(run, columns);
            default -> stochastic(run, columns);
        };
    }

    private static Move stochastic(Run run, Columns columns) {
        Rows rows = run.localRows();
        return rows != null && WorkingSetRun.suits(run, rows)
                ? new WorkingSetRun(run, columns, rows).start()
                : new StochasticRun(run, columns, run.settings().solver(), false).start();
    }

    private static Move choose(Run run, Columns columns) {
        Settings settings = run.settings();
        if (tunesStochastic(settings)) {
            run.notice("auto chose svrg-sd: a setting of that method was given");
            return new StochasticRun(run, columns, Solver.SVRG_SD, false).start();
        }
        if (run.headStart().solved() || settings.standardErrors()) {
            return new NewtonRun(run, columns).start();
        }
        ColumnSolver byColumns = run.columnSolver();
        if (settings.l1() == 0 && suitsSweeps(run, columns)) {
            run.notice("auto chose svrg-sd: " + shape(columns) + " is mostly levels, each of which gets its own step");
            return new StochasticRun(run, columns, Solver.SVRG_SD, true).start();
        } else if (byColumns != null && suitsColumns(run, columns) && byColumns.fits()) {
            run.notice("auto chose " + NewtonRun.name(Losses.of(settings)) + ": " + shape(columns)
                    + " is wide, so it is solved down the columns");
            return new NewtonRun(run, columns).startFrom(byColumns);
        }
        String why = whyDirect(run, columns);
        if (why == null) {
            run.notice("auto chose svrg-sd: on " + shape(columns) + ", its passes cost less than Gram matrices would");
            return new StochasticRun(run, columns, Solver.SVRG_SD, true).start();
        }
        run.notice("auto chose " + NewtonRun.name(Losses.of(settings)) + ": " + why);
        return new NewtonRun(run, columns).start();
    }

    /** Under a ridge, sweeps took a third of the time of Newton steps on logs. Under l1 a working set often wins. */
    private static boolean suitsSweeps(Run run, Columns columns) {
        return run.settings().l2() > 0
                && columns.width() > run.tuning().gramColumns() / 2
                && !StochasticRun.isVeryWide(run.settings(), columns.moments().rows(), columns.width())
                && SweepEpochs.suit(columns, run.settings());
    }

    private static boolean suitsColumns(Run run, Columns columns) {
        Settings settings = run.settings();
        boolean wide =
                columns.width() > Math.max(NewtonRun.NARROW, columns.moments().rows());
        boolean manySparse = settings.l1() > 0
                && columns.width() > run.tuning().gramColumns()
                && columns.isSparse()
                && columns.moments().rows() < 20L * columns.width();
        return FeatureTerms.arePlain(settings)
                && columns.classes() == 1
                && run.headStart().model() == null
                && settings.l1() + settings.l2() > 0
                && (wide || manySparse);
    }

    private static @Nullable String whyDirect(Run run, Columns columns) {
        Settings settings = run.settings();
        int width = columns.width();
        double rows = (double) columns.moments().rows();
        boolean squared = Losses.of(settings).isQuadratic();
        boolean warm = run.headStart().model() != null;
        if (columns.classes() > 1) {
            double size = (width + 1.0) * columns.classes();
            double hessian = rows * GramSums.cost(size, (int) size) + Math.pow(size, 3) / 24;
            boolean few = size <= NewtonRun.CLASS_COEFFICIENTS
                    && (size <= FEW_COEFFICIENTS || (warm ? 1 : NEWTON_STEPS) * hessian <= TRIVIAL_WORK);
            return few ? "the Hessian of " + shape(columns) + " is cheap" : null;
        }
        double pass = rows * (columns.storedPerRow() + 8);
        double step = pass + rows * GramSums.cost(columns.storedPerRow(), width) + Math.pow(width, 3) / 24;
        // From a cold start, Newton needs about as many steps as svrg-sd needs epochs, and its steps cost more.
        boolean cheap = (squared || warm)
                ? step <= Math.max((squared ? STOCHASTIC_COST : WARM_STOCHASTIC_COST) * pass, TRIVIAL_WORK)
                : NEWTON_STEPS * step <= TRIVIAL_WORK || (columns.isSparse() && step <= SPARSE_EPOCH * pass);
        if (run.statistics() != null || (cheap && width <= run.tuning().gramColumns())) {
            return "the Gram matrix of " + shape(columns) + " is cheap";
        }
        if (settings.l1() == 0 && rows < width) {
            return shape(columns) + " is wide, which suits conjugate gradients";
        }
        if (settings.l1() > 0 && rows <= FEW_ROWS) {
            return "on " + shape(columns) + ", l1 leaves a small working set of columns";
        }
        return null;
    }

    private static String shape(Columns columns) {
        return columns.moments().rows() + " × " + columns.width();
    }
}
