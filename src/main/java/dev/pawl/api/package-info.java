/**
 * The values that go into Pawl and come out of it. The entry points that take them are in {@code dev.pawl}.
 *
 * <p>Pawl implements the interfaces of this package and may add methods to them; a program only calls them.
 */
@NullMarked
package dev.pawl.api;

import org.jspecify.annotations.NullMarked;
