package dev.pawl.internal.input.schema;

import dev.pawl.internal.input.cells.Cells;
import dev.pawl.internal.input.cells.TextPool;
import dev.pawl.internal.input.cells.Texts;
import dev.pawl.internal.input.text.Limits;
import dev.pawl.internal.input.text.Place;
import dev.pawl.internal.setting.Setting;
import dev.pawl.internal.wording.InputFault;
import dev.pawl.internal.wording.Words;
import java.nio.charset.StandardCharsets;
import java.util.Arrays;
import java.util.BitSet;
import java.util.List;
import java.util.Map;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/** The distinct cells of a column that may be text, over the rows that have a target, numbered as they are met. */
public final class Levels {
    /** The code of a missing cell, of any in a row without a target, and of a level past the limit. */
    public static final int NONE = -1;

    /** Up to this many levels are counted and sorted. More stay as they were met, which keeps common ones together. */
    static final int FEW = 10_000;

    private static final int REMEMBERED_NUMBERS = 1 << 10;

    private final TextPool pool;
    /** The levels that were read as numbers, and those of them that are kept as they were written. */
    private final BitSet numbers = new BitSet();

    private final BitSet written = new BitSet();
    /** The rows of each of the first levels. */
    private int[] counts = new int[16];

    private long counted;
    private @Nullable Place firstWordAt;
    private String firstWord = "";
    private @Nullable Place overflowAt;
    private long[] lastNumbers = new long[0];
    private int[] lastCodes = new int[0];

    /**
     * The levels of some rows as plain values, which can cross a network. Added in the table's order, the digests of
     * several processes number the levels as one process would.
     *
     * @param kinds for each, 0 for a word, 1 for a number, and 2 for a number as it was written
     */
    public record Digest(
            byte[] texts,
            int[] ends,
            byte[] kinds,
            int[] counts,
            long counted,
            @Nullable Place firstWordAt,
            String firstWord,
            @Nullable Place overflowAt) {}

    /** Those of no rows. */
    public Levels() {
        this(new TextPool());
    }

    private Levels(TextPool pool) {
        this.pool = pool;
    }

    /**
     * Those levels alone, whose codes rise, as if only their rows had been read.
     *
     * @param rows of each of these levels, by its code
     */
    public Levels only(int[] codes, int[] rows) {
        Levels kept = new Levels(pool.only(codes));
        kept.counts = new int[Math.min(codes.length, FEW)];
        kept.overflowAt = overflowAt;
        for (int k = 0; k < codes.length; k++) {
            kept.counted += rows[codes[k]];
            kept.count(k, rows[codes[k]]);
            if (numbers.get(codes[k])) {
                kept.numbers.set(k);
                kept.written.set(k, written.get(codes[k]));
            } else if (kept.firstWordAt == null) {
                kept.firstWordAt = firstWordAt;
                kept.firstWord = Texts.decode(pool.array(), pool.start(codes[k]), pool.start(codes[k] + 1));
            }
        }
        return kept;
    }

    /** These levels, to be sent. */
    public Digest digest() {
        byte[] kinds = new byte[size()];
        numbers.stream().forEach(code -> kinds[code] = (byte) (written.get(code) ? 2 : 1));
        return new Digest(
                pool.bytes(),
                pool.ends(),
                kinds,
                Arrays.copyOf(counts, Math.min(size(), FEW)),
                counted,
                firstWordAt,
                firstWord,
                overflowAt);
    }

    /** The place of each level among the names that a schema gives to these levels and others. */
    int[] placesAmong(List<String> names) {
        Spellings known = new Spellings(names);
        return IntStream.range(0, size())
                .map(code -> {
                    String name = Texts.decode(pool.array(), pool.start(code), pool.start(code + 1));
                    return written.get(code) ? known.find(name, Double.parseDouble(name)) : known.find(name);
                })
                .toArray();
    }

    void startAfter(long lines) {
        firstWordAt = Place.after(firstWordAt, lines);
        overflowAt = Place.after(overflowAt, lines);
    }

    /** Adds the levels of the next rows. */
    void add(Digest next) {
        if (firstWordAt == null) {
            firstWordAt = next.firstWordAt();
            firstWord = next.firstWord();
        }
        for (int k = 0; k < next.ends().length; k++) {
            int code = code(next.texts(), k == 0 ? 0 : next.ends()[k - 1], next.ends()[k], next.kinds()[k]);
            count(code, k < next.counts().length ? next.counts()[k] : 1);
        }
        counted += next.counted();
        overflowAt = overflowAt == null ? next.overflowAt() : overflowAt;
    }

    /** Room for numbering the cells of one column of a chunk after another. */
    static final class Scratch {
        /** The code of each row. */
        final int[] codes;
        /** For each text of the chunk, first how many rows have it, and then its level; 0 between columns. */
        private final int[] ofText;

        private final int[] met;

        /** Whether each row lacks its target, which is found once for all columns. */
        private final boolean[] targetless;

        Scratch(Cells cells, int target) {
            targetless = new boolean[cells.rows()];
            for (int row = 0; row < targetless.length; row++) {
                targetless[row] = Cells.isMissing(cells.at(row, target));
            }
            codes = new int[cells.rows()];
            ofText = new int[cells.textEnds().length];
            met = new int[cells.rows()];
        }
    }

    /** Adds the cells that a chunk has of each of those columns. */
    static void add(Cells cells, Map<String, Levels> columns, String target) {
        Map<String, Integer> places = cells.places();
        columns.forEach((name, levels) -> {
            Integer place = places.get(name);
            if (place != null) {
                levels.add(cells, place, new Scratch(cells, places.getOrDefault(target, -1)));
            }
        });
    }

    /** Adds a chunk's column of that name, which it may lack, and gives the rows' codes. */
    public int[] add(Cells cells, String column, String target) {
        Scratch scratch = new Scratch(cells, cells.names().indexOf(target));
        if (cells.names().contains(column)) {
            add(cells, cells.names().indexOf(column), scratch);
        } else {
            Arrays.fill(scratch.codes, NONE);
        }
        return scratch.codes;
    }

    /** Adds a chunk's column, and leaves the rows' codes in the scratch. */
    void add(Cells cells, int column, Scratch scratch) {
        int distinct = list(cells, column, scratch);
        int[] codes = scratch.codes;
        for (int row = 0; firstWordAt == null && distinct > 0; row++) {
            if (codes[row] < NONE) {
                firstWordAt = cells.place(row, cells.names().get(column));
                firstWord = cells.spell(cells.at(row, column));
            }
        }
        addTexts(cells, scratch.met, distinct, scratch.ofText);
        recode(scratch, distinct);
        if (overflowAt == null && codes.length > 0 && isFull()) {
            overflowAt = cells.place(cells.rows() - 1, cells.names().get(column));
        }
    }

    /** Codes the numbers, and lists the distinct texts, whose rows get codes below {@link #NONE} for now. */
    private int list(Cells cells, int column, Scratch scratch) {

        int[] codes = scratch.codes;
        int distinct = 0;
        int missing = 0;
        for (int row = 0; row < codes.length; row++) {
            int text = cells.grid().textAt(row, column);
            if (scratch.targetless[row]) {
                codes[row] = NONE;
                missing++;
            } else if (text >= 0) {
                scratch.met[distinct] = text;
                distinct += (scratch.ofText[text]++ - 1) >>> 31;
                codes[row] = NONE - 1 - text;
            } else {
                double cell = cells.at(row, column);
                codes[row] = Double.isNaN(cell) ? NONE : addNumber(cells, row, column);
                missing += Double.isNaN(cell) ? 1 : 0;
            }
        }
        counted += codes.length - missing;
        return distinct;
    }

    private void addTexts(Cells cells, int[] met, int distinct, int[] ofText) {
        pool.touch(cells.texts(), cells.textEnds(), met, distinct);
        for (int k = 0; k < distinct; k++) {
            int code = code(cells.texts(), cells.textStart(met[k]), cells.textEnds()[met[k]], 0);
            if (pool.size() <= FEW) {
                count(code, ofText[met[k]]);
            }
            ofText[met[k]] = code;
        }
    }

    private static void recode(Scratch scratch, int distinct) {
        int[] codes = scratch.codes;
        for (int row = 0; row < codes.length; row++) {
            codes[row] = codes[row] < NONE ? scratch.ofText[NONE - 1 - codes[row]] : codes[row];
        }
        for (int k = 0; k < distinct; k++) {
            scratch.ofText[scratch.met[k]] = 0;
        }
    }

    private int addNumber(Cells cells, int row, int column) {
        int spelling = cells.spelling(row, column);
        int code = spelling >= 0
                ? code(cells.texts(), cells.textStart(spelling), cells.textEnds()[spelling], 2)
                : code(cells.at(row, column) + 0.0);
        count(code, 1);
        return code;
    }

    /** Spelling a number takes long, so the codes of recent ones are remembered. */
    private int code(double number) {
        if (lastNumbers.length == 0) {
            lastNumbers = new long[REMEMBERED_NUMBERS];
            lastCodes = new int[REMEMBERED_NUMBERS];
            Arrays.fill(lastNumbers, -1);
        }
        long bits = Double.doubleToRawLongBits(number);
        int slot = (int) (((bits ^ bits >>> 32) * 0x9e3779b97f4a7c15L) >>> 40) & (REMEMBERED_NUMBERS - 1);
        if (lastNumbers[slot] != bits) {
            byte[] name = Words.number(number).getBytes(StandardCharsets.UTF_8);
            lastNumbers[slot] = bits;
            lastCodes[slot] = code(name, 0, name.length, 1);
        }
        return lastCodes[slot];
    }

    private int code(byte[] text, int from, int to, int kind) {
        int known = pool.size();
        int code = isFull() ? pool.find(text, from, to) : pool.numberOf(text, from, to);
        if (kind > 0 && code == known) {
            numbers.set(code);
            written.set(code, kind == 2);
        }
        return code;
    }

    /** Whether there are more levels, or longer ones, than any model can have. */
    boolean isFull() {
        return pool.size() > Limits.FEATURES || pool.start(pool.size()) > TextPool.MOST_BYTES;
    }

    private void count(int code, int rows) {
        if (code >= 0 && code < FEW) {
            counts = code < counts.length ? counts : Arrays.copyOf(counts, 2 * code + 1);
            counts[code] = (int) Math.min(Integer.MAX_VALUE, (long) counts[code] + rows);
        }
    }

    /** The rows of a level; 0 where they were not counted. */
    int count(int code) {
        return code < counts.length ? counts[code] : 0;
    }

    public int size() {
        return pool.size();
    }

    /** The cells that were not missing. */
    long counted() {
        return counted;
    }

    /** The heap that the levels take. */
    public long bytes() {
        return pool.heap();
    }

    TextPool pool() {
        return pool;
    }

    /** The levels that were read as numbers. */
    BitSet numbers() {
        return numbers;
    }

    /** Those of them that are as they were written. */
    BitSet written() {
        return written;
    }

    /** Where the first word stands; null where there is none. */
    @Nullable
    Place firstWordAt() {
        return firstWordAt;
    }

    String firstWord() {
        return firstWord;
    }

    /** Refuses a column that is too large for any model. */
    void checkLimit() {
        if (isFull() || overflowAt != null) {
            String fault = "the column has more levels than the limit of " + Limits.FEATURES
                    + " features, or their names take over 1 GiB; group them, or leave it out with " + Setting.IGNORE;
            throw overflowAt == null ? new InputFault(fault) : overflowAt.fault(fault);
        }
    }
}
