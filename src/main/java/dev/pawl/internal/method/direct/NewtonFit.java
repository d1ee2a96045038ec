package dev.pawl.internal.method.direct;

import dev.pawl.api.Settings;
import dev.pawl.api.Solver;
import dev.pawl.api.StopReason;
import dev.pawl.internal.kernel.Vectors;
import dev.pawl.internal.method.Algorithm;
import dev.pawl.internal.method.Move;
import dev.pawl.internal.method.Run;
import dev.pawl.internal.newton.Evaluation;
import dev.pawl.internal.newton.Objective;
import dev.pawl.internal.newton.ProxNewton;
import dev.pawl.internal.newton.QuadraticSolver;
import dev.pawl.internal.newton.RowSteps;
import dev.pawl.internal.newton.RunDesign;
import dev.pawl.internal.newton.SampledSteps;
import dev.pawl.internal.newton.WorkingSet;
import dev.pawl.internal.path.PathSolver;
import dev.pawl.internal.path.PointRequest;
import dev.pawl.internal.problem.Columns;
import dev.pawl.internal.problem.LinearModel;
import dev.pawl.internal.problem.Problem;
import dev.pawl.internal.problem.loss.LossFunction;
import java.util.ArrayDeque;
import java.util.Deque;
import java.util.function.Function;
import java.util.stream.IntStream;

/**
 * The {@code gram} and {@code newton} solvers for one fit. Under l1 on wide data it is a short path: taken at once, a
 * weak penalty would fill every working set with columns that must leave it again.
 */
public final class NewtonFit {
    /** From one stage of that path to the next, l1 falls to about this share. Each is solved only to that gap. */
    private static final double STRIDE = 0.25;

    private static final double STAGE_TOL = 0.2;
    private static final int MOST_STAGES = 40;

    /** The run certifies a model from the columns with a dual point of its own, so it gets some room. */
    private static final double ROOM = 0.5;

    /** A stage down the columns is shown to the run, at the price of a pass, once that many have gone by. */
    private static final double SHOWN_AFTER = 30;

    /** What making and measuring the columns costs, in passes. */
    private static final double SET_UP = 2;

    /** With no penalty: the first step, and two that recover the digits which the normal equations lose. */
    private static final int REFINING_STEPS = 3;

    private final Run run;
    private final Problem problem;
    private final double[] start;
    private final RunDesign design;
    private final Algorithm algorithm;
    private final RowSteps steps;
    private final boolean warm;
    private double counted = -SET_UP;

    /** A fit by that algorithm. Its matrices have up to the usual number of coefficients, or at need the largest. */
    public NewtonFit(Run run, Columns columns, Algorithm algorithm, int usualSize, int largestSize) {
        this.run = run;
        this.algorithm = algorithm;
        problem = Problem.of(columns, run.settings(), Problem.Frame.BALANCED);
        warm = run.hasModel() || run.headStart().model() != null;
        start = run.begin(name(problem.function()), problem);
        design = new RunDesign(run);
        steps = algorithm == Algorithm.GRAM || algorithm == Algorithm.SAMPLED_GRAM
                ? new RowSteps(design, IntStream.range(0, columns.width()).toArray())
                : new RowSteps(design, usualSize, largestSize);
    }

    /** What the settings call it under that loss. */
    public static Solver name(LossFunction loss) {
        return loss.isQuadratic() ? Solver.GRAM : Solver.NEWTON;
    }

    /** Solves by passes over the workers' rows. */
    public Move onRows() {
        if (problem.columns().moments().hasBasis()) {
            run.setBudget(PointRequest.ampleBudget(run.settings()));
        }
        return design.start(start, first -> {
            if (algorithm != Algorithm.WORKING_SET_GRAM
                    || run.verdict(Objective.STEP_PASSES + 1) != null
                    || (warm && steps.columnsAt(first) != null)) {
                return finishFrom(first);
            }
            // A working set is best grown from nothing.
            return warm
                    ? design.evaluate(problem.origin(), origin -> followOnRows(stages(origin), origin))
                    : followOnRows(stages(first), first);
        });
    }

    /** Those with a stronger l1, from the one that would keep out every column that is out at a point. */
    private Deque<Settings> stages(Evaluation from) {
        double highest = run.settings().l1() == 0
                ? 0
                : WorkingSet.Scores.at(problem, from.snapshot()).highest();
        int count = highest > 1 ? (int) Math.min(MOST_STAGES, Math.log(highest) / -Math.log(STRIDE)) : 0;
        Deque<Settings> stages = new ArrayDeque<>();
        for (int k = count; k > 0; k--) {
            stages.add(run.settings().toBuilder()
                    .l1(run.settings().l1() * Math.pow(highest, k / (count + 1.0)))
                    .tol(STAGE_TOL)
                    .build());
        }
        return stages;
    }

    private Move followOnRows(Deque<Settings> stages, Evaluation at) {
        if (stages.isEmpty()) {
            return finishFrom(design.turnTo(run.settings(), at));
        }
        ProxNewton<Evaluation> newton = new ProxNewton<>(design, steps, 1);
        return newton.from(design.turnTo(stages.remove(), at)).andThen(reason -> followOnRows(stages, newton.best()));
    }

    /**
     * Has a solver of paths find the answer, from a model of the workers' rows, and goes on by passes only if that is
     * not certified.
     */
    public Move downColumns(Function<LinearModel, PathSolver> solvers) {
        run.setBudget(PointRequest.ampleBudget(run.settings()));
        return design.start(start, first -> {
            if (run.verdict(Objective.STEP_PASSES + 1) != null) {
                return finishFrom(first);
            }
            Deque<Settings> stages = warm ? new ArrayDeque<>() : stages(first);
            stages.add(
                    run.settings().toBuilder().tol(ROOM * run.settings().tol()).build());
            PathSolver solver = solvers.apply(problem.scaling().toLinear(start));
            return solver.prepare(() -> follow(solver, stages, PointRequest.Approach.FIRST, first));
        });
    }

    private Move follow(PathSolver solver, Deque<Settings> stages, PointRequest.Approach approach, Evaluation best) {
        double budget = run.passesLeft() - 1 - (solver.passes() - counted);
        if (stages.isEmpty() || budget < Objective.STEP_PASSES || run.gapRatio() <= 1) {
            return finishFrom(best);
        }
        Settings stage = stages.remove().toBuilder().maxPasses((int) budget - 1).build();
        return solver.solve(new PointRequest(stage, approach), reached -> {
            double cost = solver.passes() - counted;
            if (cost < SHOWN_AFTER && !stages.isEmpty() && run.passesLeft() - cost > SHOWN_AFTER) {
                return follow(solver, stages, PointRequest.Approach.ONWARDS, best);
            }
            counted = solver.passes();
            run.countPasses(cost);
            LinearModel model = reached.model();
            LinearModel unshifted =
                    LinearModel.joined(model.classes(), problem.columns().width(), k -> {
                        double[] x = model.ofClass(k, problem.columns().width());
                        return new LinearModel(
                                x,
                                model.intercept(k)
                                        - Vectors.dot(x, problem.columns().offset())
                                        + problem.scaling().targetShift());
                    });
            return design.evaluate(problem.toPoint(unshifted), found -> {
                boolean taken = run.offer(found.snapshot());
                run.record(1);
                return follow(solver, stages, PointRequest.Approach.ONWARDS, taken ? found : best);
            });
        });
    }

    private Move finishFrom(Evaluation at) {
        boolean refines = problem.penalty().isNone() && algorithm == Algorithm.GRAM;
        ProxNewton<Evaluation> newton = new ProxNewton<>(
                design,
                algorithm == Algorithm.SAMPLED_GRAM ? new SampledSteps(run, steps) : steps,
                refines ? REFINING_STEPS : 0);
        return newton.from(at).andThen(reason -> end(newton, reason));
    }

    private Move end(ProxNewton<Evaluation> newton, StopReason reason) {
        QuadraticSolver solver = steps.solver();
        if (!problem.penalty().isNone() || (reason != StopReason.CONVERGED && reason != StopReason.STALLED)) {
            return new Move.Finish(reason);
        } else if (solver == null) {
            run.noticeUnexamined();
            return new Move.Finish(reason);
        }
        UnpenalisedEnding ending = new UnpenalisedEnding(run, solver);
        return reason == StopReason.STALLED
                ? ending.stalled()
                : ending.after(
                        design.lastStep(),
                        newton.lastWasTaken() ? () -> newton.step().andThen(next -> end(newton, next)) : null);
    }
}
