/** Rows in dense and sparse blocks, the sums that passes take over them, scaling and sampling. */
@NullMarked
package dev.pawl.internal.data;

import org.jspecify.annotations.NullMarked;
