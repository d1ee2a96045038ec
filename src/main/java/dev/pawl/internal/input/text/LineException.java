package dev.pawl.internal.input.text;

import dev.pawl.api.BadInputException;

/** A fault at a line of a chunk, whose place in the file is not known yet. */
public final class LineException extends RuntimeException {
    private static final long serialVersionUID = 1L;

    private final int line;
    private final String column;

    /** A fault at that line, from 0, and in that column, which may be empty. */
    public LineException(int line, String column, String fault) {
        super(fault, null, false, false);
        this.line = line;
        this.column = column;
    }

    /** The message for the user, where the chunk begins at that line of that source. */
    public BadInputException in(String source, long firstLine) {
        return new Place(source, firstLine + line, column).fault(String.valueOf(getMessage()));
    }
}
