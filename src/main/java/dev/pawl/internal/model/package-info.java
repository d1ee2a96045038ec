/** A fitted model: its file, its labels, predicting from raw rows, and measuring its quality. */
@NullMarked
package dev.pawl.internal.model;

import org.jspecify.annotations.NullMarked;
