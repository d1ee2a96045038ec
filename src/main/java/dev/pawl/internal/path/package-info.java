/**
 * The path along penalties, with all folds together: which rows each fold has, where the path begins and ends, and
 * which point is chosen. Fold 0 holds out nothing, and so is the fit on all rows; a fit that is alone is a path with no
 * other. The packages below solve the folds at each point.
 */
@NullMarked
package dev.pawl.internal.path;

import org.jspecify.annotations.NullMarked;
