/** {@code pawl serve}: named models behind HTTP, on the online operator, with their rows in SQLite. */
@NullMarked
package dev.pawl.internal.service;

import org.jspecify.annotations.NullMarked;
