package dev.pawl.internal.method.stochastic;

import dev.pawl.api.StopReason;
import dev.pawl.internal.method.Move;
import dev.pawl.internal.method.Run;
import dev.pawl.internal.problem.Problem;
import dev.pawl.internal.problem.certificate.Snapshot;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/**
 * The last move of a stochastic method under an l1 penalty. Averages blur zeros, so the coefficients that a proximal
 * step would zero are zeroed, and the result is certified again.
 */
public final class ZeroingStep {
    private final Run run;
    private final Run.Needs needs;

    public ZeroingStep(Run run, Run.Needs needs) {
        this.run = run;
        this.needs = needs;
    }

    /** Ends the run for that reason, unless the polished model is not yet certified: then it goes on. */
    public Move finish(StopReason reason, Supplier<Move> goOn) {
        double[] sharp = run.problem().penalty().hasL1() ? sharpened(run.best()) : null;
        if (sharp == null || (reason != StopReason.CONVERGED && run.passesLeft() < 1)) {
            return new Move.Finish(reason);
        }
        return run.evaluate(sharp, needs, snapshot -> {
            boolean taken = run.offer(snapshot);
            run.record(1);
            boolean done = reason != StopReason.CONVERGED || (taken && run.gapRatio() <= 1) || run.passesLeft() < 3;
            return done ? new Move.Finish(run.gapRatio() <= 1 ? StopReason.CONVERGED : stopped(reason)) : goOn.get();
        });
    }

    private static StopReason stopped(StopReason reason) {
        return reason == StopReason.CONVERGED ? StopReason.MAX_PASSES : reason;
    }

    /** The point with the zeros of a proximal step in each coordinate; null where it has them all. */
    private double @Nullable [] sharpened(Snapshot snapshot) {
        Problem problem = run.problem();
        double[] point = snapshot.point().clone();
        double bound = problem.function().hasLogLink()
                ? snapshot.curvature()
                : problem.function().curvatureBound();
        boolean changed = false;
        for (int j = 0; j < point.length; j++) {
            if (point[j] != 0
                    && problem.penalty().box().clamp(j, 0) == 0
                    && Math.abs(bound * problem.meanSquare(j) * point[j] - snapshot.gradient()[j])
                            < problem.penalty().l1()[j]) {
                point[j] = 0;
                changed = true;
            }
        }
        return changed ? point : null;
    }
}
