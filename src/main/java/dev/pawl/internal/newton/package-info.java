/** The one proximal Newton loop, and the step solvers that need no more than passes over the rows. */
@NullMarked
package dev.pawl.internal.newton;

import org.jspecify.annotations.NullMarked;
