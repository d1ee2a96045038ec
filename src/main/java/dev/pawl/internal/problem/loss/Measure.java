package dev.pawl.internal.problem.loss;

/** A way to say how good predictions are. */
public enum Measure {
    RMSE("rmse"),
    MAE("mae"),
    R2("r2"),
    LOG_LOSS("logLoss"),
    ACCURACY("accuracy"),
    AUC("auc"),
    DEVIANCE("deviance"),
    /** The share that the model explains of the deviance of a constant, beside any offset or exposure. */
    D2("d2"),
    HUBER("huberLoss");

    private final String field;

    Measure(String field) {
        this.field = field;
    }

    /** Its name in JSON and in statistics. */
    public String field() {
        return field;
    }
}
