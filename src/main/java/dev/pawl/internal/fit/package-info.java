/** From a data set to a model: one fit, a comparison of solvers, and cross-validation. */
@NullMarked
package dev.pawl.internal.fit;

import org.jspecify.annotations.NullMarked;
