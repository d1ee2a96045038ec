/** The outer loops of the papers' sequential methods. */
@NullMarked
package dev.pawl.internal.method.printed;

import org.jspecify.annotations.NullMarked;
