/** Sums Gram matrices of dense, sparse and coded rows. */
@NullMarked
package dev.pawl.internal.data.gram;

import org.jspecify.annotations.NullMarked;
