/** What each column is, and how rows become features. */
@NullMarked
package dev.pawl.internal.input.schema;

import org.jspecify.annotations.NullMarked;
