/** Blocks of variance-reduced steps, as SVRG-SD and SAGA-SD take them by default. */
@NullMarked
package dev.pawl.internal.shard.step;

import org.jspecify.annotations.NullMarked;
