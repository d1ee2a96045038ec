package dev.pawl.api;

import java.util.Locale;

/** What a fit minimises, row by row, for the margin z = aᵀx + c and the target b. */
public enum Loss {
    /** (z − b)²/2, for a numeric target. */
    SQUARED,
    /** log(1 + exp(−bz)), for two labels that stand for b = −1 and b = +1. */
    LOGISTIC,
    /** −log of the softmax of the row's label, where each of any number of labels has a margin of its own. */
    MULTINOMIAL,
    /** Half the Poisson deviance of the mean exp(z), for counts. */
    POISSON,
    /** Half the Gamma deviance of the mean exp(z), for amounts above 0. */
    GAMMA,
    /** Half the Tweedie deviance of the mean exp(z), for amounts that are often 0. */
    TWEEDIE,
    /** (z − b)²/2 up to a residual of {@link Settings#huberDelta()}, and linear beyond, for targets with outliers. */
    HUBER;

    /** The name on the command line and in files. */
    @Override
    public String toString() {
        return name().toLowerCase(Locale.ROOT);
    }
}
