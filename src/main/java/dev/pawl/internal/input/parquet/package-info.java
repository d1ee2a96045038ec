/**
 * Parquet. Its own library reads the footer, the page headers and the rarer encodings. Plain and dictionary pages,
 * which hold nearly all data, are decoded here a run at a time, as a call for each value would cost as much as parsing
 * text.
 */
@NullMarked
package dev.pawl.internal.input.parquet;

import org.jspecify.annotations.NullMarked;
