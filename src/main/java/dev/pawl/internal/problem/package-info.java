/** What is minimised: losses, penalties, the solver's coordinates, and the certificate. */
@NullMarked
package dev.pawl.internal.problem;

import org.jspecify.annotations.NullMarked;
