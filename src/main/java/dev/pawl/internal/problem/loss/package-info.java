/** The losses, one class each. Other code asks a loss for its properties, and never which one it is. */
@NullMarked
package dev.pawl.internal.problem.loss;

import org.jspecify.annotations.NullMarked;
