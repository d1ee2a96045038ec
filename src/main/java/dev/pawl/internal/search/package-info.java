/** Chooses the terms of a model and their penalties, and measures the error of that choice. */
@NullMarked
package dev.pawl.internal.search;

import org.jspecify.annotations.NullMarked;
