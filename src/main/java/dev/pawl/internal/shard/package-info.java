/** A worker's side of every method: its rows, its gradient table, and the tasks that run on them. */
@NullMarked
package dev.pawl.internal.shard;

import org.jspecify.annotations.NullMarked;
