/** A path, or one fit, by coordinate descent on a copy of the rows by columns. */
@NullMarked
package dev.pawl.internal.path.columns;

import org.jspecify.annotations.NullMarked;
