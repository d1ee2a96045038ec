/** Walks a path on few columns: Newton steps on each fold's Hessian, checked by one pass for all members. */
@NullMarked
package dev.pawl.internal.path.tall;

import org.jspecify.annotations.NullMarked;
