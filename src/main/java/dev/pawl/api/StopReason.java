package dev.pawl.api;

import java.util.Locale;

/** Why a fit ended. The model is the best one found in every case. */
public enum StopReason {
    /** The duality gap met the tolerance; with no penalty, the scaled gradient did. */
    CONVERGED,
    /** The budget of passes over the data ran out. */
    MAX_PASSES,
    /** The caller cancelled. */
    CANCELLED,
    /** Rounding errors allow no more progress, and the tolerance is not met. */
    STALLED,
    /** A method that runs as printed blew up, because its step is too large. */
    DIVERGED,
    /** The classes are separable and there is no penalty, so no finite optimum exists. */
    SEPARABLE;

    /** The name in files, such as {@code max-passes}. */
    @Override
    public String toString() {
        return name().toLowerCase(Locale.ROOT).replace('_', '-');
    }
}
