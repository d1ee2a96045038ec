/** Tables as people save them: finding their dialect, parsing their cells, and turning columns into features. */
@NullMarked
package dev.pawl.internal.table;

import org.jspecify.annotations.NullMarked;
