/** A path by Newton steps whose passes go over the rows, wherever those are, and serve all folds. */
@NullMarked
package dev.pawl.internal.path.rows;

import org.jspecify.annotations.NullMarked;
