/** The opening of a run: measuring the columns, and choosing the method. */
@NullMarked
package dev.pawl.internal.plan;

import org.jspecify.annotations.NullMarked;
