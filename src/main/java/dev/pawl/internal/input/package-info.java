/** From a source in any format to a data set. Each format is a package below this one. */
@NullMarked
package dev.pawl.internal.input;

import org.jspecify.annotations.NullMarked;
