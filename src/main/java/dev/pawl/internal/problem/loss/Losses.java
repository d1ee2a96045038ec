package dev.pawl.internal.problem.loss;

import dev.pawl.api.Settings;
import java.util.List;

/** The one place that knows which class is which loss. */
public final class Losses {
    private Losses() {}

    /** The loss that the settings ask for. */
    public static LossFunction of(Settings settings) {
        return switch (settings.loss()) {
            case SQUARED -> new SquaredLoss();
            case LOGISTIC -> new LogisticLoss();
        };
    }

    /** The classes, for those who must list what may cross a network. */
    public static List<Class<?>> classes() {
        return List.of(SquaredLoss.class, LogisticLoss.class);
    }
}
