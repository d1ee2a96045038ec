/** The one interface behind which every format lies. */
@NullMarked
package dev.pawl.internal.input.source;

import org.jspecify.annotations.NullMarked;
