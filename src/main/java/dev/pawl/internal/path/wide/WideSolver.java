package dev.pawl.internal.path.wide;

import dev.pawl.internal.path.PathSolver;

/** A solver down the columns. */
interface WideSolver extends PathSolver {
    /** What the fit on all rows has read so far, in passes over the data. */
    @Override
    double passes();
}
