/** The papers' inner loops, exactly as they are printed. */
@NullMarked
package dev.pawl.internal.shard.printed;

import org.jspecify.annotations.NullMarked;
