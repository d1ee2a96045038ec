package dev.pawl.internal.input.cells;

import dev.pawl.api.ReadOptions;
import dev.pawl.internal.input.text.NumberScanner;
import java.nio.charset.StandardCharsets;
import java.util.Arrays;
import java.util.HashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;

/** Turns what a file holds into {@link Cells}' cells, by the same rules for every format. One serves one thread. */
public final class CellReader {
    /** The place of a cell that stands in no column with a rule of its own. */
    public static final int NO_COLUMN = Integer.MAX_VALUE;

    private static final int LONGEST_SPECIAL = 12;

    private final Rules rules;
    private final CellNumbers numbers = new CellNumbers();
    private final double[] naNumbers;
    private final int longestSpecial;
    private double[] meanings = new double[16];
    private final TextPool pool = new TextPool();
    private final Spelt keys = new Spelt();
    private byte[] scratch = new byte[64];
    private final Set<String> notices = new LinkedHashSet<>();
    private List<String> names = List.of();
    private ColumnRule[] ofColumns = new ColumnRule[0];
    private final Map<Integer, LevelWatch> watches = new HashMap<>();

    /**
     * What the user has said of cells.
     *
     * @param comma whether a text that spells a number has a decimal comma
     */
    public record Rules(MissingMarks marks, boolean comma) {
        /** Those of the options. */
        public static Rules of(ReadOptions options) {
            return new Rules(MissingMarks.of(options), options.decimal().orElse('.') == ',');
        }
    }

    /** A reader by those rules. */
    public CellReader(Rules rules) {
        this.rules = rules;
        this.naNumbers = rules.marks().numbers();
        this.longestSpecial = Math.max(
                LONGEST_SPECIAL,
                rules.marks().missing().stream()
                        .mapToInt(text -> 4 * text.length())
                        .max()
                        .orElse(0));
    }

    /** What reads numbers from text. */
    public CellNumbers numbers() {
        return numbers;
    }

    /** Names the columns, by whose places cells are then read. */
    public void expect(List<String> columns) {
        names = columns;
        ofColumns =
                rules.marks().columns().isEmpty() ? ofColumns : rules.marks().rules(columns);
    }

    /** Whether a column's numbers are texts like any other, which differ where they are written differently. */
    public boolean isVerbatim(int column) {
        return column < ofColumns.length && ofColumns[column].kind() == ColumnRule.Kind.VERBATIM;
    }

    /** The cell of a column for trimmed bytes that spell that number, or NaN. */
    public double spelt(int column, double value, byte[] bytes, int from, int to) {
        if (column < ofColumns.length && !Double.isNaN(value) && !isMark(value)) {
            if (isVerbatim(column)) {
                return Cells.text(verbatim(value, bytes, from, to));
            } else if (ofColumns[column].kind() == ColumnRule.Kind.LEVELS) {
                watches.computeIfAbsent(column, unseen -> new LevelWatch(names.get(column)))
                        .see(value, bytes, from, to, notices);
            }
        }
        return spelt(value, bytes, from, to);
    }

    /** In any other column the same bytes still mean the number. */
    private int verbatim(double value, byte[] bytes, int from, int to) {
        int number = pool.numberOf(bytes, from, to);
        mean(number, NumberScanner.isUsable(value) ? spelt(value, bytes, from, to) : Cells.text(number));
        return number;
    }

    private double spelt(double value, byte[] bytes, int from, int to) {
        // A number that is too large may be a code such as 12e400, so it waits as a text until its column is known.
        if (isMark(value) || !NumberScanner.isUsable(value)) {
            return isMark(value) ? Double.NaN : level(bytes, from, to);
        }
        return Spelt.mayBeKey(value, bytes, from, to) ? key(value, bytes, from, to) : value;
    }

    private double key(double value, byte[] bytes, int from, int to) {
        int number = pool.numberOf(bytes, from, to);
        return mean(number, keys.cell(value, number));
    }

    private double mean(int number, double cell) {
        meanings = number < meanings.length ? meanings : Arrays.copyOf(meanings, 2 * number);
        meanings[number] = cell;
        return cell;
    }

    private boolean isMark(double value) {
        for (double na : naNumbers) {
            if (value == na) {
                return true;
            }
        }
        return false;
    }

    /** The cell for a value that is stored as a number. */
    public double number(double value) {
        if (NumberScanner.isUsable(value) && naNumbers.length == 0) {
            return value;
        }
        return Double.isNaN(value) || isMark(value)
                ? Double.NaN
                : NumberScanner.isUsable(value)
                        ? value
                        : text(NO_COLUMN, Double.isFinite(value) ? Double.toString(value) : value > 0 ? "inf" : "-inf");
    }

    /** The same for single precision, in which a mark such as -999.9 is another number. */
    public double single(double value) {
        for (double na : naNumbers) {
            if (value == (float) na) {
                return Double.NaN;
            }
        }
        return number(value);
    }

    /** The cell for a value that is stored as a text, which may still spell a number or a mark. */
    public double text(int column, String text) {
        byte[] bytes = text.getBytes(StandardCharsets.UTF_8);
        return text(column, bytes, 0, bytes.length);
    }

    /** The same for bytes. */
    public double text(int column, byte[] bytes, int from, int to) {
        int start = from;
        int end = to;
        while (start < end && (bytes[start] == ' ' || bytes[start] == '\t')) {
            start++;
        }
        while (end > start && (bytes[end - 1] == ' ' || bytes[end - 1] == '\t')) {
            end--;
        }
        int length = end - start;
        scratch = length < scratch.length ? scratch : new byte[2 * length];
        System.arraycopy(bytes, start, scratch, 0, length);
        scratch[length] = '\n';
        return length == 0
                ? Double.NaN
                : spelt(
                        column,
                        numbers.read(scratch, 0, length, (byte) (rules.comma() ? ',' : '.')),
                        scratch,
                        0,
                        length);
    }

    /** The cell for trimmed bytes that have been a text in this chunk already; 0 for any others. */
    public double known(byte[] bytes, int from, int to) {
        int number = pool.find(bytes, from, to);
        return number < 0 ? 0 : meanings[number];
    }

    private double level(byte[] bytes, int from, int to) {
        int known = pool.size();
        int number = pool.numberOf(bytes, from, to);
        if (number == known) {
            // No usual mark ends with a digit, as most identifiers do.
            boolean plain = rules.marks().missing().isEmpty() && (char) (bytes[to - 1] - '0') <= 9;
            String text = to - from <= longestSpecial && !plain ? Texts.decode(bytes, from, to) : null;
            return mean(
                    number,
                    text != null && rules.marks().isMissing(text) ? MissingMarks.cell(text) : Cells.text(number));
        }
        return meanings[number];
    }

    /** The chunk of the cells that were read since the last one, with its lines counted from 0. */
    public Cells finish(String source, List<String> columns, CellGrid grid, int[] lines) {
        if (numbers.takePercent()) {
            notices.add("read numbers with a percent sign as hundredths");
        }
        Cells cells = new Cells(
                source,
                columns,
                grid,
                0,
                lines,
                pool.bytes(),
                pool.ends(),
                keys.settle(grid, lines.length, columns.size()),
                List.copyOf(notices));
        pool.clear();
        notices.clear();
        return cells;
    }
}
