/** How a cluster comes by its rows, apart from any network. The coordinator cuts the table into pieces, each node reads
 * its own, and they agree on the columns by merging what they saw. */
@NullMarked
package dev.pawl.internal.cluster.rows;

import org.jspecify.annotations.NullMarked;
