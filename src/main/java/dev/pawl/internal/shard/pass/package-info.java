/** Passes over all rows of a shard: gradients, Hessians and their products. */
@NullMarked
package dev.pawl.internal.shard.pass;

import org.jspecify.annotations.NullMarked;
