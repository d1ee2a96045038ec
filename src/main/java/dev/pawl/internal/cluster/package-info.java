/**
 * A fit across processes. The coordinator and the decrease actor stay in the first process, and its workers are
 * stand-ins that pass each task to a real worker on some node.
 */
@NullMarked
package dev.pawl.internal.cluster;

import org.jspecify.annotations.NullMarked;
