/** The first passes of a run, which measure the columns and the classes. */
@NullMarked
package dev.pawl.internal.shard.survey;

import org.jspecify.annotations.NullMarked;
