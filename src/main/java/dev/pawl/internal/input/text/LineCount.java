package dev.pawl.internal.input.text;

import dev.pawl.internal.wording.Words;
import java.util.ArrayList;
import java.util.List;

/**
 * The lines of some text, and those among them that are no rows, so that none is passed over without a word.
 *
 * @param firstNote and {@code firstEmptyRow} count only where there is one
 */
public record LineCount(long lines, long notes, long firstNote, long emptyRows, long firstEmptyRow) {
    /** That of no text. */
    public static final LineCount NONE = of(0);

    /** That many lines, of which none was skipped. */
    public static LineCount of(long lines) {
        return new LineCount(lines, 0, 0, 0, 0);
    }

    /** The count with a later text's, whose line numbers are too low by that much. */
    public LineCount then(LineCount later, long shift) {
        return new LineCount(
                lines + later.lines,
                notes + later.notes,
                notes > 0 ? firstNote : shift + later.firstNote,
                emptyRows + later.emptyRows,
                emptyRows > 0 ? firstEmptyRow : shift + later.firstEmptyRow);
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
