package dev.pawl.internal.input.libsvm;

import dev.pawl.internal.data.BlockBuilder;
import dev.pawl.internal.input.schema.IndexedChunk;
import dev.pawl.internal.input.text.ChunkParser;
import dev.pawl.internal.input.text.Limits;
import dev.pawl.internal.input.text.LineException;
import dev.pawl.internal.input.text.NumberScanner;
import dev.pawl.internal.wording.Words;
import java.nio.charset.StandardCharsets;

/** Parses chunks of {@link Libsvm} text. */
final class LibsvmParser implements ChunkParser {
    private final boolean needsLabel;
    private final BlockBuilder builder = new BlockBuilder();
    private final NumberScanner numbers = new NumberScanner();
    private byte[] bytes = new byte[0];
    private int line;
    private int lineStart;
    private int base;
    private int highest;

    LibsvmParser(boolean needsLabel) {
        this.needsLabel = needsLabel;
    }

    @Override
    public Parsed parse(byte[] text, int length) {
        bytes = text;
        base = 1;
        line = 0;
        for (int at = 0; at < length; line++) {
            lineStart = at;
            at = parseLine(skipBlanks(at));
            at += bytes[at] == '\r' && at + 1 < length && bytes[at + 1] == '\n' ? 2 : 1;
        }
        IndexedChunk chunk = new IndexedChunk(builder.build(base), base);
        return new Parsed(line, firstLine -> chunk);
    }

    /** Gives the place of the line end. */
    private int parseLine(int from) {
        if (endsLine(bytes[from])) {
            return lineEnd(from);
        }
        double label = numbers.scan(bytes, from, (byte) '.');
        int at = numbers.end();
        if (bytes[at] == ':' || !endsToken(bytes[at]) || !NumberScanner.isUsable(label)) {
            label = noLabel(from, at);
            at = from;
        }
        highest = -1;
        boolean sorted = true;
        for (at = skipBlanks(at); !endsLine(bytes[at]); at = skipBlanks(at)) {
            int before = highest;
            at = parsePair(at);
            sorted &= highest > before;
        }
        int twice = sorted ? -1 : builder.sortRow();
        if (twice >= 0) {
            throw new LineException(line, "", "index " + twice + " is given twice; keep one of its values");
        }
        builder.endRow(label, 1);
        return lineEnd(at);
    }

    private double noLabel(int from, int stop) {
        if (bytes[stop] == ':' && !needsLabel) {
            return Double.NaN;
        }
        throw fault(
                from,
                bytes[stop] == ':'
                        ? "the line has no label; put the target before " + Words.quoted(token(from))
                        : "the label " + Words.quoted(token(from))
                                + " is not a finite number of moderate size; correct it, or remove the line");
    }

    private int parsePair(int from) {
        int at = from;
        int index = 0;
        for (int digit; (char) (digit = bytes[at] - '0') <= 9 && index <= Limits.FEATURES; at++) {
            index = 10 * index + digit;
        }
        if (bytes[at] != ':' || at == from || index > Limits.FEATURES) {
            return skipQid(from, index);
        }
        boolean one = bytes[at + 1] == '1' && bytes[at + 2] == ' ';
        double value = one ? 1 : numbers.scan(bytes, at + 1, (byte) '.');
        if (!one && (!endsToken(bytes[numbers.end()]) || !NumberScanner.isUsable(value))) {
            throw badValue(from, value);
        }
        builder.add(index, value);
        if (index == 0) {
            base = 0;
        }
        highest = Math.max(highest, index);
        return one ? at + 2 : numbers.end();
    }

    private int skipQid(int from, int index) {
        String token = token(from);
        if (token.startsWith("qid:")) {
            return tokenEnd(from);
        }
        throw fault(
                from,
                index > Limits.FEATURES
                        ? "the index in " + Words.quoted(token) + " is past the limit of " + Limits.FEATURES
                                + "; number the features more densely"
                        : Words.quoted(token) + " is not a pair such as 3:0.5, with an index of 0 or more; correct it");
    }

    private LineException badValue(int from, double value) {
        boolean overflows = !Double.isNaN(value) && endsToken(bytes[numbers.end()]);
        return fault(
                from,
                overflows
                        ? NumberScanner.tooLarge(token(from))
                        : "the value in " + Words.quoted(token(from))
                                + " is not a finite number with a decimal point; correct it, or leave the pair out");
    }

    private LineException fault(int at, String fault) {
        return new LineException(line, Integer.toString(at - lineStart + 1), fault);
    }

    private String token(int from) {
        return new String(bytes, from, Math.min(tokenEnd(from) - from, 100), StandardCharsets.UTF_8);
    }

    private int tokenEnd(int from) {
        int at = from;
        while (!endsToken(bytes[at])) {
            at++;
        }
        return at;
    }

    private int skipBlanks(int from) {
        int at = from;
        while (bytes[at] == ' ' || bytes[at] == '\t') {
            at++;
        }
        return at;
    }

    private int lineEnd(int from) {
        int at = from;
        while (bytes[at] != '\n' && bytes[at] != '\r') {
            at++;
        }
        return at;
    }

    /** A line's data ends at its end, at a remark, or at the Ctrl-Z that DOS tools append. */
    private static boolean endsLine(byte b) {
        return b == '\n' || b == '\r' || b == '#' || b == 0x1a;
    }

    private static boolean endsToken(byte b) {
        return b == ' ' || b == '\t' || endsLine(b);
    }
}
