package dev.pawl.internal.plan;

import dev.pawl.api.Settings;
import dev.pawl.api.Solver;
import dev.pawl.internal.method.printed.PrintedMethods;
import dev.pawl.internal.problem.FeaturePenalties;
import dev.pawl.internal.problem.loss.LossFunction;
import dev.pawl.internal.problem.loss.Losses;
import dev.pawl.internal.setting.Setting;
import dev.pawl.internal.wording.InputFault;

/** Which settings each method can honour. */
public final class SettingChecks {
    private SettingChecks() {}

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
                PrintedMethods.isPrinted(settings) && settings.workers().orElse(1) > 1,
                solver + (settings.paper() ? " with " + Setting.PAPER : "") + " is sequential; leave out "
                        + Setting.WORKERS);
        checkParts(settings, direct);
        checkProblem(settings);
    }

    private static void checkProblem(Settings settings) {
        Losses.check(settings);
        LossFunction loss = Losses.of(settings);
        refuse(
                PrintedMethods.isPrinted(settings)
                        && (loss.hasLogLink() || loss.hasClasses() || !FeaturePenalties.arePlain(settings)),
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
                    FeaturePenalties.hasBounds(settings),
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
}
