package dev.pawl.internal.fit;

import dev.pawl.api.Epoch;
import dev.pawl.api.Settings;
import dev.pawl.api.Solver;
import dev.pawl.api.StopReason;
import dev.pawl.internal.engine.Engine;
import dev.pawl.internal.engine.Running;
import dev.pawl.internal.input.LoadedData;
import dev.pawl.internal.method.HeadStart;
import dev.pawl.internal.method.Solution;
import dev.pawl.internal.method.printed.PrintedMethods;
import java.util.List;
import java.util.Objects;
import java.util.function.Consumer;

/** The paper's experiment: solvers on one data set, one after another, each perhaps at its best step. It blocks. */
public final class Comparison {
    /** The steps tried, in units of 1/L, likeliest first: a run stops once it has used more passes than the best. */
    public static final List<Double> GRID = List.of(0.4, 0.7, 1.0, 0.2, 1.4, 0.1);

    private static final int WARM_UP_PASSES = 8;

    private final Engine engine;
    private final LoadedData data;
    private final Consumer<String> progress;

    /**
     * How one solver did.
     *
     * @param step NaN for a solver without one
     */
    public record Result(String name, double step, Solution solution, double seconds, List<Epoch> trace) {
        /** Whether the certificate met the tolerance. */
        public boolean converged() {
            return solution.reason() == StopReason.CONVERGED;
        }
    }

    /** A comparison that says what it is about to run. */
    public Comparison(Engine engine, LoadedData data, Consumer<String> progress) {
        this.engine = engine;
        this.data = data;
        this.progress = progress;
    }

    /** A run of {@code auto} down to rounding, whose objective stands for F*. */
    public Solution reference(Settings settings) {
        progress.accept("finding the minimum");
        Settings.Builder exact = Settings.builder()
                .loss(settings.loss())
                .l1(settings.l1())
                .l2(settings.l2())
                .intercept(settings.intercept())
                .standardize(settings.standardize())
                .standardizeLevels(settings.standardizeLevels())
                .unitRows(settings.unitRows())
                .proportions(settings.proportions())
                .penaltyFactor(settings.penaltyFactor())
                .lower(settings.lower())
                .upper(settings.upper())
                .nonnegative(settings.nonnegative())
                .tol(Math.min(settings.tol(), 1e-13));
        settings.positive().ifPresent(exact::positive);
        settings.power().ifPresent(exact::power);
        settings.huberDelta().ifPresent(exact::huberDelta);
        settings.classWeight().ifPresent(exact::classWeight);
        return once("auto", exact.build()).solution();
    }

    /** Runs one solver, after a few passes that give the JIT compiler its turn. */
    public Result run(String name, Settings settings, boolean tuneStep) {
        progress.accept(name);
        once(
                name,
                settings.toBuilder()
                        .maxPasses(Math.min(WARM_UP_PASSES, settings.maxPasses()))
                        .build());
        if (!tuneStep || !hasStep(settings)) {
            return once(name, settings);
        }
        Result best = null;
        for (double step : GRID) {
            progress.accept(name + " at step " + step);
            int budget = best != null && best.converged()
                    ? (int) Math.ceil(best.solution().passes())
                    : settings.maxPasses();
            // σ of SVRG-SDI without l2 depends on the budget, which must then stay whole.
            boolean keepBudget = settings.solver() == Solver.SVRG_SDI && settings.l2() == 0;
            Result result = once(
                    name,
                    settings.toBuilder()
                            .step(step)
                            .maxPasses(keepBudget ? settings.maxPasses() : Math.min(budget, settings.maxPasses()))
                            .build());
            best = best == null || isBetter(result, best) ? result : best;
        }
        return Objects.requireNonNull(best);
    }

    private static boolean hasStep(Settings settings) {
        return settings.solver() != Solver.AUTO
                && settings.solver() != Solver.GRAM
                && settings.solver() != Solver.NEWTON;
    }

    private static boolean isBetter(Result result, Result best) {
        if (result.converged() && best.converged()) {
            double saved = best.solution().passes() - result.solution().passes();
            return saved > 0
                    || (saved == 0
                            && result.solution().objective() < best.solution().objective());
        }
        return result.converged()
                || (!best.converged()
                        && result.solution().objective() < best.solution().objective());
    }

    private Result once(String name, Settings settings) {
        long began = System.nanoTime();
        Running running = Fitting.start(engine, data, settings, HeadStart.NONE).running();
        Solution solution = running.solution().join();
        return new Result(
                name,
                hasStep(settings) ? solution.step().orElse(PrintedMethods.step(settings)) : Double.NaN,
                solution,
                (System.nanoTime() - began) * 1e-9,
                running.trace().soFar());
    }
}
