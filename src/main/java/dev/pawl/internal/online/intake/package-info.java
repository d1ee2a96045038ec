/** What a stream is asked to learn, and the checks that its rows pass before they are taken. */
@NullMarked
package dev.pawl.internal.online.intake;

import org.jspecify.annotations.NullMarked;
