/** Bytes at rest: atomic files, JSON, and chunks of rows. */
@NullMarked
package dev.pawl.internal.store;

import org.jspecify.annotations.NullMarked;
