/** The command line: one class for each command, and the options and terminal that they share. */
@NullMarked
package dev.pawl.internal.cli;

import org.jspecify.annotations.NullMarked;
