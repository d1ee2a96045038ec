package dev.pawl.internal.input.table;

import dev.pawl.internal.input.cells.Header;
import dev.pawl.internal.input.cells.MissingMarks;
import dev.pawl.internal.input.cells.Texts;
import dev.pawl.internal.input.text.ChunkParser;
import dev.pawl.internal.input.text.LineException;
import dev.pawl.internal.input.text.Syntax;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Set;

/**
 * A table as its first lines show it, and so the syntax of the rest.
 *
 * @param names one for each column, all different; made up where the header has none
 * @param unnamed the made-up names
 * @param hasHeader whether the file names its columns
 * @param leastCells a row may leave out the cells past this many, which are empty throughout the first lines
 *
 * @param skippedBytes the title and the header
 */
public record Layout(
        String source,
        Dialect dialect,
        List<String> names,
        Set<String> unnamed,
        boolean hasHeader,
        int leastCells,
        MissingMarks marks,
        int skippedBytes,
        int skippedLines,
        List<String> notices)
        implements Syntax {
    /** What is known of the columns before the rows are read. */
    public Header header() {
        return new Header(source, names, hasHeader ? unnamed : Set.of(), leastCells, Set.of(), Set.of());
    }

    @Override
    public int wholeRecords(byte[] bytes, int length) {
        return Tokenizer.wholeRecords(bytes, length, dialect.separator());
    }

    @Override
    public ChunkParser newParser() {
        return new TableParser(this, new SkippedLines(), new Copies());
    }

    /** The same syntax, which counts the notes and empty rows that it passes over as each chunk is placed. */
    public Syntax counting(SkippedLines skipped) {
        return counting(skipped, new Copies());
    }

    Syntax counting(SkippedLines skipped, Copies copies) {
        return new Syntax() {
            @Override
            public int wholeRecords(byte[] bytes, int length) {
                return Layout.this.wholeRecords(bytes, length);
            }

            @Override
            public ChunkParser newParser() {
                return new TableParser(Layout.this, skipped, copies);
            }
        };
    }

    /** Whether the line at that place is a whole row by itself or with the next ones, and not the rest of a cell. */
    boolean beginsRow(byte[] window, int at) {
        int quotes = 0;
        int end = at;
        for (; end < window.length && (window[end] != '\n' || quotes % 2 == 1); end++) {
            quotes += window[end] == '"' ? 1 : 0;
        }
        try {
            return end < window.length
                    && newParser()
                                    .parse(Arrays.copyOfRange(window, at, end + 1), end - at)
                                    .placed()
                                    .apply(1)
                                    .rows()
                            == 1;
        } catch (LineException e) {
            return false;
        }
    }

    /** The cells of the first record in those bytes; none where it cannot be split. */
    public static List<String> cells(byte[] text, int length, byte separator) {
        byte[] bytes = Arrays.copyOf(text, length + 1);
        bytes[length] = '\n';
        Tokenizer tokens = new Tokenizer(bytes, length, separator);
        List<String> cells = new ArrayList<>();
        try {
            for (tokens.nextRecord(); tokens.nextCell(); ) {
                cells.add(Texts.decode(bytes, tokens.start(), tokens.end()));
            }
            return cells;
        } catch (LineException e) {
            return List.of();
        }
    }
}
