/** Learning from rows that keep arriving: what a stream may hold, its window, and the refits that follow it. */
@NullMarked
package dev.pawl.internal.online;

import org.jspecify.annotations.NullMarked;
