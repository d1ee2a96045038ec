/** What the commands share: their groups of flags, the terminal, and the start of an actor system. */
@NullMarked
package dev.pawl.internal.cli.options;

import org.jspecify.annotations.NullMarked;
