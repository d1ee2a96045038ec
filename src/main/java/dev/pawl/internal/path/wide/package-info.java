/**
 * Walks a path on many columns, from one copy of the data by columns. Under l1 each fold runs coordinate descent on a
 * working set, and one pass for all members looks for columns that belong in it. Ridge on more columns than rows is
 * solved for one number a row.
 */
@NullMarked
package dev.pawl.internal.path.wide;

import org.jspecify.annotations.NullMarked;
