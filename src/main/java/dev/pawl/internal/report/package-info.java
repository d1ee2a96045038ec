/** What people read: summaries for the terminal, and HTML reports that work offline. */
@NullMarked
package dev.pawl.internal.report;

import org.jspecify.annotations.NullMarked;
