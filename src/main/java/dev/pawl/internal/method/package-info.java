/**
 * The methods, as the coordinator and the decrease actor see them. A method is a chain of {@link
 * dev.pawl.internal.method.Move}s: it says what must happen next and knows nothing of actors.
 */
@NullMarked
package dev.pawl.internal.method;

import org.jspecify.annotations.NullMarked;
