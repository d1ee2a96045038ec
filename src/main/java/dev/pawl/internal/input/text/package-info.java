/** From a file to chunks of UTF-8 lines, parsed in parallel: decompression, encodings, numbers and limits. */
@NullMarked
package dev.pawl.internal.input.text;

import org.jspecify.annotations.NullMarked;
