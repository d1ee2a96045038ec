/** Which algorithm runs and why, and the start of a run by that plan. */
@NullMarked
package dev.pawl.internal.plan;

import org.jspecify.annotations.NullMarked;
