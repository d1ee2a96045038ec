/** The cells of a table in any format, before its columns have a meaning. */
@NullMarked
package dev.pawl.internal.input.cells;

import org.jspecify.annotations.NullMarked;
