/** A ridge path, or one fit, on more columns than rows: by Newton steps for one number a row. */
@NullMarked
package dev.pawl.internal.path.kernel;

import org.jspecify.annotations.NullMarked;
