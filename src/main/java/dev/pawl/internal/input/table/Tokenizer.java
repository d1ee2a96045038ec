package dev.pawl.internal.input.table;

import dev.pawl.internal.input.cells.TextPool;
import dev.pawl.internal.input.text.LineException;
import dev.pawl.internal.input.text.Syntax;
import java.util.Arrays;

/**
 * Splits bytes into records and cells, as RFC 4180, spreadsheets and R do, without allocating. A cell is a range of the
 * bytes, trimmed; a quoted one is unescaped in place. The bytes end with a line feed.
 */
final class Tokenizer {
    private static final long ONES = 0x0101010101010101L;

    private final byte[] bytes;
    private final int length;
    private final byte separator;
    private int at;
    private int line;
    private int cellStart;
    private int cellEnd;
    private boolean recordEnded = true;
    private int strayQuoteLine = -1;

    Tokenizer(byte[] bytes, int length, byte separator) {
        this.bytes = bytes;
        this.length = length;
        this.separator = separator;
    }

    /** The length of the whole records at the start of the bytes. A line end inside quotes ends no record. */
    static int wholeRecords(byte[] bytes, int length, byte separator) {
        int lines = Syntax.wholeLines(bytes, length);
        int from = 0;
        for (int open = nextQuote(bytes, 0, lines); open < lines; open = nextQuote(bytes, from, lines)) {
            from = afterQuote(bytes, open, lines, separator);
        }
        return from > lines ? beforeOpenQuote(bytes, lines, separator) : lines;
    }

    private static int afterQuote(byte[] bytes, int open, int end, byte separator) {
        return opensCell(bytes, open, separator) ? closingQuote(bytes, open, end, separator) + 1 : open + 1;
    }

    /** The same where the last quote is not closed, which is seldom and takes a look at every byte. */
    private static int beforeOpenQuote(byte[] bytes, int lines, byte separator) {
        int whole = 0;
        int from = 0;
        for (int open = nextQuote(bytes, 0, lines); open < lines; open = nextQuote(bytes, from, lines)) {
            for (int at = from; at < open; at++) {
                whole = bytes[at] == '\n' || bytes[at] == '\r' ? at + 1 : whole;
            }
            from = afterQuote(bytes, open, lines, separator);
        }
        return whole;
    }

    private static int nextQuote(byte[] bytes, int from, int end) {
        int at = from;
        for (; at + Long.BYTES <= end; at += Long.BYTES) {
            long quotes = below(TextPool.word(bytes, at) ^ ONES * '"', 1);
            if (quotes != 0) {
                return at + (Long.numberOfTrailingZeros(quotes) >>> 3);
            }
        }
        while (at < end && bytes[at] != '"') {
            at++;
        }
        return at;
    }

    private static int closingQuote(byte[] bytes, int open, int end, byte separator) {
        int at = nextQuote(bytes, open + 1, end);
        for (boolean escaped;
                at < end
                        && ((escaped = isEscaped(bytes, at, end, separator))
                                || (at + 1 < end && bytes[at + 1] == '"')); ) {
            at = nextQuote(bytes, escaped ? at + 1 : at + 2, end);
        }
        return at;
    }

    /**
     * Whether a quote inside a cell is escaped by a backslash, as R writes it. A path may end in a backslash too, so it
     * is only where the line's next quote cannot be one that opens a cell, or the second of a doubled pair.
     */
    private static boolean isEscaped(byte[] bytes, int quote, int end, byte separator) {
        if (bytes[quote - 1] != '\\') {
            return false;
        }
        int next = quote + 1;
        while (next < end && bytes[next] != '"' && bytes[next] != '\n' && bytes[next] != '\r') {
            next++;
        }
        if (next >= end || bytes[next] != '"') {
            return false;
        }
        byte after = next + 1 < end ? bytes[next + 1] : (byte) '\n';
        return next == quote + 1
                ? after == separator || after == '\n' || after == '\r'
                : !opensCell(bytes, next, separator);
    }

    private static boolean opensCell(byte[] bytes, int quote, byte separator) {
        int at = quote - 1;
        if (separator == ' ' && at >= 0 && bytes[at] == '\t') {
            return true;
        }
        while (at >= 0 && bytes[at] != separator && (bytes[at] == ' ' || bytes[at] == '\t')) {
            at--;
        }
        return at < 0 || bytes[at] == separator || bytes[at] == '\n' || bytes[at] == '\r';
    }

    /** Begins the next record, if there is one. */
    boolean nextRecord() {
        recordEnded = at >= length;
        return !recordEnded;
    }

    /** Moves to the record's next cell, if there is one. */
    boolean nextCell() {
        if (recordEnded) {
            return false;
        }
        skipPadding();
        cellStart = at;
        int end = bytes[at] != '"' ? plainEnd() : quotedEnd();
        while (end > cellStart && (isBlank(bytes[end - 1]) || bytes[end - 1] == 0x1a)) {
            end--;
        }
        while (cellStart < end && isBlank(bytes[cellStart])) {
            cellStart++;
        }
        cellEnd = end;
        endCell();
        return true;
    }

    private int plainEnd() {
        int end = at;
        byte other = separator == ' ' ? (byte) '\t' : separator;
        // Eight bytes at a time, since a branch for each would be mispredicted at the end of every cell.
        for (long stops = 0; stops == 0 && end + Long.BYTES <= length; end += Long.numberOfTrailingZeros(stops) >>> 3) {
            long word = TextPool.word(bytes, end);
            stops = below(word ^ ONES * (separator & 0xff), 1) | below(word, '\r' + 1);
        }
        for (byte b; (b = bytes[end]) != separator && b != other && b != '\n' && b != '\r'; ) {
            end++;
        }
        at = end;
        return end;
    }

    /** A number whose lowest set bit is in the first byte of the word that is below the limit; 0 where none is. */
    private static long below(long word, int limit) {
        return (word - ONES * limit) & ~word & ONES << 7;
    }

    /**
     * Most quoted cells hold no quote, backslash or line end, and end at their closing quote. They stay where they are.
     */
    private int quotedEnd() {
        int end = at + 1;
        for (long stops = 0; stops == 0 && end + Long.BYTES <= length; end += Long.numberOfTrailingZeros(stops) >>> 3) {
            long word = TextPool.word(bytes, end);
            stops = below(word ^ ONES * '"', 1) | below(word ^ ONES * '\\', 1) | below(word, '\r' + 1);
        }
        if (end + Long.BYTES > length
                || bytes[end] != '"'
                || (bytes[end + 1] != separator && bytes[end + 1] != '\n' && bytes[end + 1] != '\r')) {
            return unquote();
        }
        cellStart++;
        at = end + 1;
        return end;
    }

    private int unquote() {
        int close = closingQuote(bytes, at, length, separator);
        if (close >= length) {
            throw new LineException(line, "", "a quote opens here and is never closed; close it, or double it");
        }
        int out = cellStart;
        int opened = line;
        for (at++; at < close; at++) {
            // Of an escaped or a doubled quote, the second byte is kept.
            at += bytes[at] == '"'
                            || (at + 1 < close && bytes[at + 1] == '"' && isEscaped(bytes, at + 1, length, separator))
                    ? 1
                    : 0;
            line += bytes[at] == '\n' || (bytes[at] == '\r' && bytes[at + 1] != '\n') ? 1 : 0;
            bytes[out++] = bytes[at];
        }
        // Like a spreadsheet, keep whatever follows the closing quote.
        int rest = ++at;
        int restLength = plainEnd() - rest;
        if (line > opened && restLength > 0 && !isBlank(bytes[at - 1])) {
            strayQuoteLine = opened;
        }
        System.arraycopy(bytes, rest, bytes, out, restLength);
        Arrays.fill(bytes, out + restLength, at, (byte) ' ');
        return out + restLength;
    }

    private void endCell() {
        if (separator == ' ') {
            skipPadding();
        }
        if (bytes[at] == '\n' || bytes[at] == '\r') {
            at += bytes[at] == '\r' && at + 1 < length && bytes[at + 1] == '\n' ? 2 : 1;
            line++;
            recordEnded = true;
        } else if (separator != ' ') {
            at++;
        }
    }

    private void skipPadding() {
        while (isBlank(bytes[at]) && (bytes[at] != separator || separator == ' ')) {
            at++;
        }
    }

    private static boolean isBlank(byte b) {
        return b == ' ' || b == '\t';
    }

    /** Refuses a quote that ran over line ends into the middle of a later cell, and so swallowed the rows between. */
    void refuseStrayQuote() {
        if (strayQuoteLine >= 0) {
            throw new LineException(
                    strayQuoteLine, "", "a quote opens here and runs on into a later row; close it, or double it");
        }
    }

    int start() {
        return cellStart;
    }

    int end() {
        return cellEnd;
    }

    /** The bytes passed so far. */
    int position() {
        return Math.min(at, length);
    }

    /** The line ends passed so far. */
    int line() {
        return line;
    }
}
