/** The four roles on Akka: the coordinator, the workers, the decrease actor and the trace stream. */
@NullMarked
package dev.pawl.internal.engine;

import org.jspecify.annotations.NullMarked;
