package dev.pawl.api;

import java.util.Locale;

/** The methods. All of them stop on the same certificate. */
public enum Solver {
    /** Chooses from the shape of the data, the loss and the penalty, and changes course where progress stalls. */
    AUTO,
    /** SVRG with momentum and sufficient decrease. */
    SVRG_SD,
    /** SAGA with momentum and sufficient decrease. */
    SAGA_SD,
    /** The Gram matrix, or conjugate gradients on wide data. For the squared loss. */
    GRAM,
    /** Proximal Newton steps on the reweighted Gram matrix. For the logistic loss. */
    NEWTON,
    /** SVRG with an extrapolated snapshot, on one worker. */
    SVRG_SDI,
    /** SAGA with momentum, on one worker. */
    SAGA_SDI,
    /** SVRG whose snapshot is the last iterate, on one worker. */
    SVRG_I,
    /** SVRG whose snapshot is the mean iterate, on one worker. */
    SVRG_II,
    /** Proximal SVRG, on one worker. */
    PROX_SVRG,
    /** SAGA, on one worker. */
    SAGA,
    /** Katyusha, on one worker. */
    KATYUSHA,
    /** Catalyst around proximal SVRG, on one worker. */
    CATALYST;

    /** The name on the command line and in files, such as {@code svrg-sd}. */
    @Override
    public String toString() {
        return name().toLowerCase(Locale.ROOT).replace('_', '-');
    }
}
