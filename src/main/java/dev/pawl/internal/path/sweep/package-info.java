/** A path on rows of levels, by sweeps with the folds in the SIMD lanes. */
@NullMarked
package dev.pawl.internal.path.sweep;

import org.jspecify.annotations.NullMarked;
