/**
 * Pawl's entry points. {@link dev.pawl.Pawl} reads, fits and cross-validates; the values that it takes and gives are in
 * {@code dev.pawl.api}. Everything under {@code dev.pawl.internal} may change in any release.
 */
@NullMarked
package dev.pawl;

import org.jspecify.annotations.NullMarked;
