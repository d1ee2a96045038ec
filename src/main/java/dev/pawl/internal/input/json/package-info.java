/** Rows as JSON objects: one a line, or all in one array. */
@NullMarked
package dev.pawl.internal.input.json;

import org.jspecify.annotations.NullMarked;
