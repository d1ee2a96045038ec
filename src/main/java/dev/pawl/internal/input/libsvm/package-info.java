/** LIBSVM text. */
@NullMarked
package dev.pawl.internal.input.libsvm;

import org.jspecify.annotations.NullMarked;
