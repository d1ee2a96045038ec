/** The inner loops: SIMD kernels, their scalar twins, and the one adapter to netlib. */
@NullMarked
package dev.pawl.internal.kernel;

import org.jspecify.annotations.NullMarked;
