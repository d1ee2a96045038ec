/** The rows of a window, and the problem that they pose. */
@NullMarked
package dev.pawl.internal.online.window;

import org.jspecify.annotations.NullMarked;
