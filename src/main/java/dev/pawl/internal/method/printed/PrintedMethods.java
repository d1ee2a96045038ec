package dev.pawl.internal.method.printed;

import dev.pawl.api.Settings;
import dev.pawl.api.Solver;
import dev.pawl.internal.method.stochastic.StepSchedule;
import dev.pawl.internal.shard.printed.MethodParts;
import dev.pawl.internal.shard.printed.MethodParts.Mean;
import dev.pawl.internal.shard.printed.MethodParts.Momentum;
import dev.pawl.internal.shard.printed.MethodParts.Restart;

/** The papers' sequential methods: their parts, and their defaults. */
public final class PrintedMethods {
    private PrintedMethods() {}

    /** The parts of the method. An l2 penalty selects the strongly convex case. */
    static MethodParts of(Settings settings) {
        boolean smooth = settings.l1() == 0;
        return switch (settings.solver()) {
            case SVRG_SD ->
                new MethodParts(
                        false,
                        true,
                        Momentum.DECREASE,
                        Mean.SCALED,
                        settings.l2() > 0 ? Restart.SNAPSHOT : Restart.UNWOUND);
            case SAGA_SD -> new MethodParts(true, true, Momentum.DECREASE, Mean.SCALED, Restart.SNAPSHOT);
            case SVRG_SDI -> new MethodParts(false, true, Momentum.NONE, Mean.EXTRAPOLATED, Restart.LAST);
            case SAGA_SDI -> new MethodParts(true, true, Momentum.EXTRAPOLATION, Mean.LAST, Restart.LAST);
            case SVRG_I -> new MethodParts(false, !smooth, Momentum.NONE, Mean.LAST, Restart.SNAPSHOT);
            case SVRG_II -> new MethodParts(false, !smooth, Momentum.NONE, Mean.ITERATES, Restart.SNAPSHOT);
            case PROX_SVRG, CATALYST -> new MethodParts(false, true, Momentum.NONE, Mean.SCALED, Restart.SNAPSHOT);
            case SAGA -> new MethodParts(true, true, Momentum.NONE, Mean.LAST, Restart.LAST);
            case KATYUSHA -> new MethodParts(false, true, Momentum.KATYUSHA, Mean.ITERATES, Restart.LAST);
            default -> throw new IllegalArgumentException(settings.solver() + " is not a sequential method");
        };
    }

    /** The step that the settings give, or the method's own, in units of 1/L. Momentum lengthens a step. */
    public static double step(Settings settings) {
        return settings.step()
                .orElse(
                        switch (settings.solver()) {
                            case SAGA, KATYUSHA -> 1.0 / 3;
                            case SAGA_SD, SAGA_SDI -> isPrinted(settings) ? 0.2 : StepSchedule.STEP;
                            case SVRG_SD -> isPrinted(settings) ? 0.3 : StepSchedule.STEP;
                            default -> 0.4;
                        });
    }

    /** m/n. Plain SAGA and SAGA-SDI have no epochs, and are certified as often as SVRG is. */
    static double epochLength(Settings settings) {
        return settings.epochLength().orElse(settings.solver() == Solver.SAGA_SD ? 1 : 2);
    }

    /** σ, by the formulas of the paper's Algorithms 4 and 5 where they apply. */
    static double sigma(Settings settings) {
        double lambda = settings.l2() > 0 ? settings.l2() : settings.l1();
        double epochs = Math.floor(settings.maxPasses() / (1 + epochLength(settings)));
        return settings.sigma()
                .orElse(
                        switch (settings.solver()) {
                            case SVRG_SDI ->
                                settings.l2() > 0
                                        ? 0.618 - 0.382 / (1 + Math.exp(-Math.log(6 * lambda) - 12))
                                        : 1 / (epochs + 3);
                            case SAGA_SDI -> 0.5 - 0.5 / (1 + Math.exp(-Math.log(lambda) - 12));
                            default -> 0.5;
                        });
    }

    /** Whether the settings ask for one of these methods. */
    public static boolean isPrinted(Settings settings) {
        return switch (settings.solver()) {
            case AUTO, GRAM, NEWTON -> false;
            case SVRG_SD, SAGA_SD -> settings.paper();
            default -> true;
        };
    }
}
