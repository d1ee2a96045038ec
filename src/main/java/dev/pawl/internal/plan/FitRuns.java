package dev.pawl.internal.plan;

import dev.pawl.api.Epoch;
import dev.pawl.api.Settings;
import dev.pawl.api.Solver;
import dev.pawl.internal.data.Rows;
import dev.pawl.internal.method.Algorithm;
import dev.pawl.internal.method.HeadStart;
import dev.pawl.internal.method.Move;
import dev.pawl.internal.method.Run;
import dev.pawl.internal.method.Tuning;
import dev.pawl.internal.method.direct.NewtonFit;
import dev.pawl.internal.method.direct.StandardErrors;
import dev.pawl.internal.method.printed.PrintedRun;
import dev.pawl.internal.method.stochastic.StochasticRun;
import dev.pawl.internal.path.PathSolver;
import dev.pawl.internal.path.SharedRows;
import dev.pawl.internal.path.columns.ColumnPath;
import dev.pawl.internal.path.kernel.DualAscent;
import dev.pawl.internal.path.kernel.KernelPath;
import dev.pawl.internal.path.kernel.RowKernel;
import dev.pawl.internal.problem.Columns;
import dev.pawl.internal.problem.LinearModel;
import dev.pawl.internal.setting.Setting;
import dev.pawl.internal.wording.InputFault;
import java.util.Objects;
import java.util.function.Consumer;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;

/** Makes the run of one fit: it measures the columns, and goes on as the {@link Plan} for them says. */
public final class FitRuns {
    private final Run run;
    private final Settings settings;
    private final Columns columns;
    private final @Nullable Rows local;
    private final Job job;

    private FitRuns(Run run, Columns columns, @Nullable Rows local) {
        this.run = run;
        this.settings = run.settings();
        this.columns = columns;
        this.local = local;
        HeadStart start = run.headStart();
        job = Job.of(
                columns,
                1,
                run.statistics() != null
                        ? Job.Start.STATISTICS
                        : start.solved() ? Job.Start.SOLVED : start.model() != null ? Job.Start.WARM : Job.Start.COLD,
                local,
                run.workers());
    }

    /** A run that sees its rows, of that width, through tasks alone. */
    public static Run of(
            Settings settings, Tuning tuning, int width, int workers, HeadStart start, Consumer<Epoch> trace) {
        return new Run(settings, tuning, width, workers, start, trace, run -> open(run, null));
    }

    /** A run on rows that this process holds, and so may copy. */
    public static Run of(
            Settings settings, Tuning tuning, Rows rows, int workers, HeadStart start, Consumer<Epoch> trace) {
        return new Run(settings, tuning, rows.width(), workers, start, trace, run -> open(run, rows));
    }

    private static Move open(Run run, @Nullable Rows local) {
        return new ColumnSurvey(run).start(run.width(), columns -> new FitRuns(run, columns, local).start());
    }

    private Move start() {
        if (settings.standardErrors() && columns.width() > run.tuning().gramColumns()) {
            throw new InputFault(
                    "standard errors are limited to " + run.tuning().gramColumns()
                            + " features; leave some out, or leave out " + Setting.STANDARD_ERRORS);
        }
        Plan plan = Plan.ofFit(job, settings, run.tuning());
        if (settings.solver() == Solver.AUTO && !run.headStart().solved() && !settings.standardErrors()) {
            run.notice("auto chose " + plan.solver() + ": " + plan.reason());
        }
        Move first = follow(plan.algorithm(), plan.solver());
        return settings.standardErrors() ? first.andThen(reason -> StandardErrors.after(run, reason)) : first;
    }

    private Move follow(Algorithm algorithm, Solver solver) {
        run.adopt(algorithm);
        if (algorithm.isNewton()) {
            int[] sizes = Plan.matrixSizes(job, run.tuning());
            NewtonFit fit = new NewtonFit(run, columns, algorithm, sizes[0], sizes[1]);
            return algorithm == Algorithm.KERNEL
                            || algorithm == Algorithm.DUAL_ASCENT
                            || algorithm == Algorithm.COORDINATE_DESCENT
                    ? fit.downColumns(start -> byColumns(algorithm, start))
                    : fit.onRows();
        }
        return switch (algorithm) {
            case PRINTED -> new PrintedRun(run, columns).start();
            case WORKING_SET_EPOCHS ->
                new WorkingSetRun(
                                run,
                                columns,
                                solver,
                                Objects.requireNonNull(local),
                                () -> follow(Plan.epochs(job, settings), solver))
                        .start();
            default ->
                new StochasticRun(
                                run, columns, solver, algorithm, Plan.isDirect(settings) ? this::changeToNewton : null)
                        .start();
        };
    }

    private Move changeToNewton() {
        Plan plan = Plan.newton(job.from(Job.Start.WARM), settings, run.tuning());
        return follow(plan.algorithm(), plan.solver());
    }

    /** The rows as the workers hold them, and with the target shifted as the run has it. */
    private PathSolver byColumns(Algorithm algorithm, LinearModel start) {
        Rows rows = Objects.requireNonNull(local);
        double[] shift = columns.offset().clone();
        shift[columns.width()] = run.problem().scaling().targetShift();
        SharedRows shared = new SharedRows((settings.unitRows() ? rows.unit() : rows).less(shift));
        Function<LinearModel, PathSolver> kernel =
                from -> new KernelPath(shared, settings, new RowKernel(shared, settings, columns, run.workers()), from);
        return switch (algorithm) {
            case DUAL_ASCENT -> new DualAscent(shared.rows(), settings, columns, start, kernel);
            case KERNEL -> kernel.apply(start);
            default -> new ColumnPath(shared, settings, columns.classWeights(), start, run.workers());
        };
    }
}
