package dev.pawl.internal.input.text;

/** Parses one chunk after another on one thread. */
public interface ChunkParser {
    /**
     * Parses whole records. The byte after the last is a line feed, so scans need no check for the end.
     *
     * @throws LineException at the first fault
     */
    Parsed parse(byte[] bytes, int length);

    /**
     * A parsed chunk.
     *
     * @param lines the line ends that it held
     * @param placed makes the chunk, given the number of its first line in the file
     */
    record Parsed(int lines, java.util.function.LongFunction<Chunk> placed) {}
}
