package dev.pawl.internal.problem.loss;

import dev.pawl.api.Loss;
import dev.pawl.api.Settings;
import dev.pawl.internal.setting.Setting;
import dev.pawl.internal.wording.InputFault;
import dev.pawl.internal.wording.Words;
import java.util.List;

/** The one place that knows which class is which loss. */
public final class Losses {
    private static final double USUAL_POWER = 1.5;

    private Losses() {}

    /** The loss that the settings ask for. */
    public static LossFunction of(Settings settings) {
        return switch (settings.loss()) {
            case SQUARED -> new SquaredLoss();
            case LOGISTIC -> settings.proportions() ? new ProportionLoss() : new LogisticLoss();
            case MULTINOMIAL -> new MultinomialLoss();
            case POISSON -> new PoissonLoss();
            case GAMMA -> new GammaLoss();
            case TWEEDIE -> new TweedieLoss(settings.power().orElse(USUAL_POWER));
            case HUBER -> new HuberLoss(settings.huberDelta().orElse(Double.NaN));
        };
    }

    /** The classes, for those who must list what may cross a network. */
    public static List<Class<?>> classes() {
        return List.of(
                SquaredLoss.class,
                LogisticLoss.class,
                ProportionLoss.class,
                MultinomialLoss.class,
                PoissonLoss.class,
                GammaLoss.class,
                TweedieLoss.class,
                HuberLoss.class);
    }

    /** Whether the loss still lacks a scale that the residuals must give. */
    public static boolean lacksScale(Settings settings) {
        return settings.loss() == Loss.HUBER && settings.huberDelta().isEmpty();
    }

    /** Refuses a parameter of another loss. */
    public static void check(Settings settings) {
        belongs(settings.power().isPresent(), Setting.POWER, Loss.TWEEDIE, settings);
        belongs(settings.huberDelta().isPresent(), Setting.HUBER_DELTA, Loss.HUBER, settings);
        belongs(settings.proportions(), Setting.PROPORTIONS, Loss.LOGISTIC, settings);
        belongs(settings.positive().isPresent(), Setting.POSITIVE, Loss.LOGISTIC, settings);
    }

    private static void belongs(boolean given, Setting setting, Loss owner, Settings settings) {
        if (given && settings.loss() != owner) {
            throw new InputFault(setting + " belongs to the " + owner + " loss; add " + Setting.LOSS.as(owner)
                    + ", or leave it out");
        }
    }

    /** The loss in words, with its parameter. */
    public static String describe(Settings settings) {
        String parameter =
                switch (settings.loss()) {
                    case TWEEDIE -> " of power " + Words.number(settings.power().orElse(USUAL_POWER));
                    case HUBER ->
                        settings.huberDelta().isEmpty()
                                ? ""
                                : " with delta "
                                        + Words.number(settings.huberDelta().getAsDouble());
                    default -> settings.proportions() ? " of proportions" : "";
                };
        return settings.loss() + " loss" + parameter;
    }

    /** Whether the first release had the loss, and so reads its models. */
    public static boolean isOriginal(LossFunction loss) {
        return loss instanceof SquaredLoss || loss instanceof LogisticLoss;
    }
}
