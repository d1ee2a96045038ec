/** The duality gap, and points that carry it: from a pass, or from a statistics of the rows. */
@NullMarked
package dev.pawl.internal.problem.certificate;

import org.jspecify.annotations.NullMarked;
