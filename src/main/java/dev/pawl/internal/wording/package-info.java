/** Words for people: counts, quoted texts, and errors that each front door spells in its own way. */
@NullMarked
package dev.pawl.internal.wording;

import org.jspecify.annotations.NullMarked;
