/**
 * Workbooks. A sheet becomes the CSV that a spreadsheet would save, so titles, notes and totals follow the same rules.
 */
@NullMarked
package dev.pawl.internal.input.workbook;

import org.jspecify.annotations.NullMarked;
