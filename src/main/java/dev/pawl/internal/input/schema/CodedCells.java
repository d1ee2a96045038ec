package dev.pawl.internal.input.schema;

import dev.pawl.internal.input.cells.Cells;
import dev.pawl.internal.input.cells.CellsBuilder;
import dev.pawl.internal.input.cells.MissingMarks;
import dev.pawl.internal.input.cells.Texts;
import dev.pawl.internal.input.text.Chunk;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import java.util.function.Function;
import java.util.stream.IntStream;

/**
 * A chunk that waits for its table's schema, with its text columns as the codes of their {@link Levels}.
 *
 * @param rest the other columns that have a role
 * @param codes row after row, one for each of the coded columns
 */
public record CodedCells(Cells rest, List<String> coded, int[] codes) implements Chunk {

    /** A chunk none of whose columns is coded. */
    public CodedCells(Cells cells) {
        this(cells, List.of(), new int[0]);
    }

    /**
     * Codes the features that have words in a chunk, or that the user has made text.
     *
     * @param census of this chunk alone
     * @param needed a column that is kept though it is no feature; "" for none
     * @param levels of each column so far, which grow
     */
    public static CodedCells of(Cells cells, Census census, Roles roles, String needed, Map<String, Levels> levels) {
        List<String> coded = cells.names().stream()
                .filter(name -> roles.isFeature(name)
                        && (census.tally(name).texts > 0 || roles.text().contains(name)))
                .toList();
        if (coded.isEmpty()) {
            return new CodedCells(cells);
        }
        Map<String, Integer> places = cells.places();
        int[] codes = new int[cells.rows() * coded.size()];
        Levels.Scratch scratch = new Levels.Scratch(cells, places.getOrDefault(roles.target(), -1));
        for (int k = 0; k < coded.size(); k++) {
            levels.computeIfAbsent(coded.get(k), unseen -> new Levels())
                    .add(cells, Objects.requireNonNull(places.remove(coded.get(k))), scratch);
            spread(scratch.codes, codes, k, coded.size());
        }
        if (coded.contains(needed)) {
            places.put(needed, cells.names().indexOf(needed));
        }
        places.keySet()
                .removeIf(name -> roles.ignored().contains(name)
                        && !name.equals(needed)
                        && !roles.offsets().containsKey(name));
        return new CodedCells(
                cells.only(places.values().stream()
                        .mapToInt(Integer::intValue)
                        .sorted()
                        .toArray()),
                coded,
                codes);
    }

    /** A chunk with those columns' codes beside its cells. */
    public static CodedCells of(Cells cells, List<String> coded, Function<String, int[]> codesOfColumn) {
        int[] codes = new int[cells.rows() * coded.size()];
        for (int k = 0; k < coded.size(); k++) {
            spread(codesOfColumn.apply(coded.get(k)), codes, k, coded.size());
        }
        return new CodedCells(cells, coded, codes);
    }

    private static void spread(int[] column, int[] codes, int first, int stride) {
        for (int row = 0, at = first; row < column.length; row++, at += stride) {
            codes[at] = column[row];
        }
    }

    @Override
    public int rows() {
        return rest.rows();
    }

    @Override
    public long bytes() {
        return rest.bytes() + 4L * codes.length;
    }

    @Override
    public CodedCells range(int from, int to) {
        return new CodedCells(
                rest.range(from, to), coded, Arrays.copyOfRange(codes, from * coded.size(), to * coded.size()));
    }

    /** The same rows with those columns as cells again, where they were coded by those levels. */
    public CodedCells decoded(Set<String> columns, Map<String, Levels> levels) {
        int[] moved = IntStream.range(0, coded.size())
                .filter(k -> columns.contains(coded.get(k)))
                .toArray();
        int[] kept = IntStream.range(0, coded.size())
                .filter(k -> !columns.contains(coded.get(k)))
                .toArray();
        if (moved.length == 0) {
            return this;
        }
        CellsBuilder cells = new CellsBuilder(rest.source(), MissingMarks.USUAL);
        int[] left = new int[rows() * kept.length];
        for (int row = 0; row < rows(); row++) {
            for (int k : moved) {
                Levels seen = Objects.requireNonNull(levels.get(coded.get(k)));
                int code = codes[row * coded.size() + k];
                if (code == Levels.NONE || seen.numbers().get(code)) {
                    cells.number(
                            coded.get(k),
                            code == Levels.NONE
                                    ? Double.NaN
                                    : Double.parseDouble(seen.pool().text(code)),
                            0);
                } else {
                    cells.level(
                            coded.get(k),
                            Texts.decode(
                                    seen.pool().array(),
                                    seen.pool().start(code),
                                    seen.pool().start(code + 1)),
                            0);
                }
            }
            cells.endRow(0);
            for (int k = 0; k < kept.length; k++) {
                left[row * kept.length + k] = codes[row * coded.size() + kept[k]];
            }
        }
        return new CodedCells(
                rest.beside(cells.build()),
                Arrays.stream(kept).mapToObj(coded::get).toList(),
                left);
    }
}
