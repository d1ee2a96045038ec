package dev.pawl.internal.input.table;

import dev.pawl.internal.input.text.LineCount;
import java.util.List;
import java.util.OptionalLong;

/** Keeps the {@link LineCount} of a table while it is parsed. */
public final class SkippedLines {
    private LineCount count = LineCount.NONE;

    void note(long line) {
        count = count.then(new LineCount(0, 1, line, 0, 0), 0);
    }

    void emptyRow(long line) {
        count = count.then(new LineCount(0, 0, 0, 1, line), 0);
    }

    /** Adds the count of a later chunk, whose lines count from 0 at that line of the file. */
    void add(SkippedLines chunk, long firstLine) {
        count = count.then(chunk.count, firstLine);
    }

    /** The line of the first note, if there was one. */
    public OptionalLong firstNote() {
        return count.notes() > 0 ? OptionalLong.of(count.firstNote()) : OptionalLong.empty();
    }

    /** What to tell the user. */
    public List<String> notices() {
        return count.notices();
    }

    LineCount among(long lines) {
        return count.then(LineCount.of(lines), 0);
    }
}
