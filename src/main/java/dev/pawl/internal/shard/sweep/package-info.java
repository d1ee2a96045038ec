/** Variance-reduced steps on rows of levels, where each column has a step of its own. */
@NullMarked
package dev.pawl.internal.shard.sweep;

import org.jspecify.annotations.NullMarked;
