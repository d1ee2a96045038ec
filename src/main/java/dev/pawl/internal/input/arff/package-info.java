/** Weka's ARFF, dense or sparse, whose header declares what each column is. */
@NullMarked
package dev.pawl.internal.input.arff;

import org.jspecify.annotations.NullMarked;
