/** Where a table's bytes are: files, folders, the members of zip archives, and streams. */
@NullMarked
package dev.pawl.internal.input.files;

import org.jspecify.annotations.NullMarked;
