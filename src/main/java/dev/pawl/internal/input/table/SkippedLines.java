package dev.pawl.internal.input.table;

import dev.pawl.internal.wording.Words;
import java.util.ArrayList;
import java.util.List;
import java.util.OptionalLong;

/** Counts the lines of a table that are no rows, so that none is passed over without a word. */
public final class SkippedLines {
    private long notes;
    private long firstNote;
    private long emptyRows;
    private long firstEmptyRow;

    void note(long line) {
        firstNote = notes++ == 0 ? line : firstNote;
    }

    void emptyRow(long line) {
        firstEmptyRow = emptyRows++ == 0 ? line : firstEmptyRow;
    }

    /** Adds the count of a later chunk, whose lines count from 0 at that line of the file. */
    void add(SkippedLines chunk, long firstLine) {
        firstNote = notes == 0 ? firstLine + chunk.firstNote : firstNote;
        firstEmptyRow = emptyRows == 0 ? firstLine + chunk.firstEmptyRow : firstEmptyRow;
        notes += chunk.notes;
        emptyRows += chunk.emptyRows;
    }

    /** The line of the first note, if there was one. */
    public OptionalLong firstNote() {
        return notes > 0 ? OptionalLong.of(firstNote) : OptionalLong.empty();
    }

    /** What to tell the user. */
    public List<String> notices() {
        List<String> notices = new ArrayList<>();
        if (notes > 0) {
            notices.add("skipped " + Words.count(notes, "line") + " of text outside the table's columns, from line "
                    + firstNote);
        }
        if (emptyRows > 0) {
            notices.add("skipped " + Words.count(emptyRows, "empty row") + ", from line " + firstEmptyRow);
        }
        return notices;
    }
}
