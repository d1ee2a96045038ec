/** A model as a sum of terms: lines, levels, curves, words and pairs, and what each adds to a prediction. */
@NullMarked
package dev.pawl.internal.terms;

import org.jspecify.annotations.NullMarked;
