/** Chooses the penalty and the half-life of a stream, by the rows that a model has not seen. */
@NullMarked
package dev.pawl.internal.online.tuning;

import org.jspecify.annotations.NullMarked;
