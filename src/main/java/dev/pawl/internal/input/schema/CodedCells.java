package dev.pawl.internal.input.schema;

import dev.pawl.internal.input.cells.Cells;
import dev.pawl.internal.input.text.Chunk;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.Objects;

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
        Levels.Scratch scratch = new Levels.Scratch(cells);
        for (int k = 0; k < coded.size(); k++) {
            levels.computeIfAbsent(coded.get(k), unseen -> new Levels())
                    .add(
                            cells,
                            Objects.requireNonNull(places.remove(coded.get(k))),
                            places.getOrDefault(roles.target(), -1),
                            scratch);
            spread(scratch.codes, codes, k, coded.size());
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
}
