package dev.pawl.api;

import java.util.Locale;

/** What a fit minimises, row by row, for the margin z = aᵀx + c and the target b. */
public enum Loss {
    /** (z − b)²/2, for a numeric target. */
    SQUARED,
    /** log(1 + exp(−bz)), for two labels that stand for b = −1 and b = +1. */
    LOGISTIC;

    /** The name on the command line and in files. */
    @Override
    public String toString() {
        return name().toLowerCase(Locale.ROOT);
    }
}
