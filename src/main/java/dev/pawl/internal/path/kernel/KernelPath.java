package dev.pawl.internal.path.kernel;

import dev.pawl.api.Settings;
import dev.pawl.internal.method.Move;
import dev.pawl.internal.path.Lockstep;
import dev.pawl.internal.path.PathSolver;
import dev.pawl.internal.path.PointRequest;
import dev.pawl.internal.path.PointResult;
import dev.pawl.internal.path.SharedPass;
import dev.pawl.internal.path.SharedRows;
import dev.pawl.internal.problem.LinearModel;
import java.util.Arrays;
import java.util.List;
import java.util.function.Function;
import java.util.function.Supplier;

/**
 * Ridge on more columns than rows, for all folds in lockstep. One pass multiplies a vector of each by its {@link
 * Kernel}.
 */
public final class KernelPath implements PathSolver {
    private final SharedRows shared;
    private final Settings settings;
    private final Kernel kernel;
    private final LinearModel start;
    private final KernelFold[] folds;
    private final Passes passes;

    /** What a fold may wait for: the {@link Kernel}'s products of those names. */
    record Passes(
            SharedPass<double[], double[]> products,
            SharedPass<double[], double[]> coefficients,
            SharedPass<double[], double[]> margins) {}

    /** A solver whose paths begin at that model. */
    public KernelPath(SharedRows shared, Settings settings, Kernel kernel, LinearModel start) {
        this.shared = shared;
        this.settings = settings;
        this.kernel = kernel;
        this.start = start;
        passes = new Passes(
                new SharedPass<>(kernel::multiply),
                new SharedPass<>(kernel::coefficients),
                new SharedPass<>(kernel::margins));
        this.folds = new KernelFold[shared.folds().size()];
    }

    @Override
    public Move prepare(Supplier<Move> then) {
        return kernel.prepare(() -> Move.share(
                folds.length,
                k -> folds[k] = new KernelFold(k, kernel, passes, settings, shared.width(), start.classes()),
                then));
    }

    @Override
    public Move solve(PointRequest request, Function<PointResult, Move> then) {
        int count = request.folds(shared.folds());
        Supplier<Move> report = () -> report(count, then);
        // A pass costs as much for one fold as for all, so where one must take steps, all do.
        Supplier<Move> solve = () -> each(count, KernelFold::solve, report);
        Supplier<Move> check =
                () -> each(count, KernelFold::check, () -> (areWithinTolerance(count) ? report : solve).get());
        Supplier<Move> guess = () -> each(
                count, fold -> fold.guess(request.settings()), () -> (areWithinTolerance(count) ? check : solve).get());
        return request.approach() == PointRequest.Approach.FIRST
                ? each(count, fold -> fold.begin(request.settings(), start), guess)
                : guess.get();
    }

    private Move each(int count, Function<KernelFold, Move> work, Supplier<Move> then) {
        return Lockstep.run(
                count,
                k -> work.apply(folds[k]),
                List.of(passes.margins(), passes.products(), passes.coefficients()),
                then);
    }

    private boolean areWithinTolerance(int count) {
        return Arrays.stream(folds, 0, count).allMatch(fold -> fold.at().gapRatio() <= 1);
    }

    private Move report(int count, Function<PointResult, Move> then) {
        PointResult.Fold[] reports = new PointResult.Fold[count];
        return Move.share(
                count,
                k -> reports[k] = folds[k].report(),
                () -> each(
                        1,
                        KernelFold::findModel,
                        () -> then.apply(new PointResult(List.of(reports), folds[0].model()))));
    }

    @Override
    public double passes() {
        return folds[0].passes();
    }
}
