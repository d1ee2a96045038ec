/**
 * The walk along penalties, with all folds together: which rows each fold has, where the path begins and ends, and
 * which point is chosen. A <em>fold</em> of the walk is the fit on all rows, number 0, or that of a fold, from 1. The
 * packages below solve the members at each point: {@code tall} on Hessians, and {@code wide} down the columns.
 */
@NullMarked
package dev.pawl.internal.path;

import org.jspecify.annotations.NullMarked;
