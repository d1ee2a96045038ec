/** The passes that examine an answer without a penalty: its digits, an optimum at infinity, and its standard errors. */
@NullMarked
package dev.pawl.internal.shard.diagnostic;

import org.jspecify.annotations.NullMarked;
