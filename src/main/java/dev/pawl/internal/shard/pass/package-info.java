/** Passes over all rows of a shard: gradients, Hessians and their products, and measures of the columns. */
@NullMarked
package dev.pawl.internal.shard.pass;

import org.jspecify.annotations.NullMarked;
