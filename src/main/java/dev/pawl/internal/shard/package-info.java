/** A worker's rows and tables, and what every task on them shares. The packages below hold the tasks. */
@NullMarked
package dev.pawl.internal.shard;

import org.jspecify.annotations.NullMarked;
