package dev.pawl.internal.method;

import java.util.Locale;

/** The ways in which Pawl solves. docs/architecture.md says when each runs. */
public enum Algorithm {
    /** One of the papers' sequential methods. */
    PRINTED,
    /** SVRG-SD or SAGA-SD, with one step for all columns. */
    AVERAGED_EPOCHS,
    /** The same, in which a rare column catches up when a row touches it. */
    LAZY_EPOCHS,
    /** The same on a copy of a few columns. */
    WORKING_SET_EPOCHS,
    /** The same with a step for each level. */
    SWEEPS,
    /** Newton steps on the Gram matrix of all columns. */
    GRAM,
    /** The same, on that of a sample at first. */
    SAMPLED_GRAM,
    /** The same, on that of a working set. */
    WORKING_SET_GRAM,
    /** Newton steps by products with the Hessian. */
    CONJUGATE_GRADIENTS,
    /** Newton steps by coordinate descent, on a copy of the rows by columns. */
    COORDINATE_DESCENT,
    /** Newton steps for one number a row. */
    KERNEL,
    /** Exact steps for the classes of one row at a time, which Newton steps finish. */
    DUAL_ASCENT,
    /** A fit for each fold and point of a path. */
    SEPARATE_FITS;

    /** Whether it takes Newton steps. */
    public boolean isNewton() {
        return compareTo(GRAM) >= 0 && this != SEPARATE_FITS;
    }

    @Override
    public String toString() {
        return name().toLowerCase(Locale.ROOT).replace('_', '-');
    }
}
