/** Newton steps on a Gram matrix or by conjugate gradients, and the exact end of a fit without a penalty. */
@NullMarked
package dev.pawl.internal.method.direct;

import org.jspecify.annotations.NullMarked;
