package dev.pawl.internal.online.intake;

import dev.pawl.internal.input.text.Chunk;

/**
 * Rows that were admitted to a stream.
 *
 * @param lastRow the number of the chunk's last row
 * @param conventions of the stream, with these rows in it
 */
public record Arrival(Chunk chunk, long lastRow, Conventions conventions) implements StreamInput {}
