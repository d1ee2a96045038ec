/** Files in and out: what every reader shares, the LIBSVM reader, and model, trace and prediction files. */
@NullMarked
package dev.pawl.internal.format;

import org.jspecify.annotations.NullMarked;
