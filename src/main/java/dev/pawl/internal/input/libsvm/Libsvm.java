package dev.pawl.internal.input.libsvm;

import dev.pawl.internal.input.text.ChunkParser;
import dev.pawl.internal.input.text.Syntax;
import java.nio.charset.StandardCharsets;
import java.util.regex.Pattern;

/**
 * LIBSVM text: a label, then {@code index:value} pairs in any order, perhaps with a {@code qid} and a {@code #} remark.
 *
 * @param needsLabel whether a line without a label is a fault; it is none in rows to predict
 */
public record Libsvm(boolean needsLabel) implements Syntax {
    private static final Pattern PAIRS =
            Pattern.compile("[ \\t]*+([^\\s:;,\"]++[ \\t]++)?(qid:\\S++[ \\t]*+)?[-+]?\\d++:[^\\s:;]*+(\\s.*)?");
    private static final Pattern TIME_THEN_CELL = Pattern.compile("\\s*+\\d\\d?:\\d\\d\\s++[^\\s:]++(\\s.*)?");
    private static final Pattern LABEL_ALONE = Pattern.compile("\\s*[-+]?[\\d.]+([eE][-+]?\\d+)?\\s*(qid:\\S+\\s*)?");
    public static final int LINES_JUDGED = 1000;
    private static final int LINE_START = 200;

    /** Whether the first lines are LIBSVM text: the first that has more than a label decides. */
    public static boolean recognises(byte[] head) {
        return recognises(head, LINES_JUDGED);
    }

    /** The same, where that many lone numbers are rows without features, and fewer are a table of one column. */
    public static boolean recognises(byte[] head, int loneLabels) {
        int judged = 0;
        for (int at = 0, end; at < head.length && judged < LINES_JUDGED; at = end + 1) {
            end = at;
            while (end < head.length && head[end] != '\n' && head[end] != '\r') {
                end++;
            }
            String line =
                    new String(head, at, Math.min(end - at, LINE_START), StandardCharsets.ISO_8859_1).split("#", -1)[0];
            if (!line.isBlank() && !LABEL_ALONE.matcher(line).matches()) {
                return PAIRS.matcher(line).matches()
                        && !TIME_THEN_CELL.matcher(line).matches();
            }
            judged += line.isBlank() ? 0 : 1;
        }
        return judged >= loneLabels;
    }

    @Override
    public int wholeRecords(byte[] bytes, int length) {
        return Syntax.wholeLines(bytes, length);
    }

    @Override
    public ChunkParser newParser() {
        return new LibsvmParser(needsLabel);
    }
}
