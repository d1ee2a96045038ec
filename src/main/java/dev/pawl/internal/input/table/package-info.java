/** Delimited tables as people save them: finding their dialect, and parsing their cells. */
@NullMarked
package dev.pawl.internal.input.table;

import org.jspecify.annotations.NullMarked;
