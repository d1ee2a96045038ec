package dev.pawl.internal.input.text;

/** The rows parsed from some neighbouring lines, before it is known what the whole file makes of them. */
public interface Chunk {
    /** The number of rows. */
    int rows();

    /** The heap that the chunk takes. */
    long bytes();

    /** A run of its rows. */
    Chunk range(int from, int to);
}
