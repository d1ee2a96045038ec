package dev.pawl.internal.terms;

import dev.pawl.api.BadInputException;
import dev.pawl.internal.data.Block;
import dev.pawl.internal.data.BlockBuilder;
import dev.pawl.internal.data.Rows;
import dev.pawl.internal.input.cells.Cells;
import dev.pawl.internal.input.cells.NameIndex;
import dev.pawl.internal.input.schema.CodedCells;
import dev.pawl.internal.input.schema.Column;
import dev.pawl.internal.input.schema.Encoder;
import dev.pawl.internal.input.schema.TableSchema;
import dev.pawl.internal.wording.InputFault;
import dev.pawl.internal.wording.Words;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import java.util.function.LongPredicate;
import java.util.stream.IntStream;

/**
 * Turns a table's plain rows, as its encoder makes them, into {@link Observations}. In training, dates and free text
 * come as levels of the table, so each distinct one is read once. A model's table has no such levels, and takes them
 * from the cells.
 */
public final class Observer {
    private static final int MOST_NAMED = 1000;

    private final TableSchema table;
    private final Map<String, DateStyle> styles;
    private final Map<String, double[]> secondsOfLevels = new HashMap<>();
    private final int[] firsts;

    /** An observer of rows with that table's features, whose dates are written so. */
    public Observer(TableSchema table, Map<String, DateStyle> styles) {
        this.table = table;
        this.styles = styles;
        firsts = table.firstFeatures();
        for (Column column : table.columns()) {
            DateStyle style = styles.get(column.name());
            try {
                if (style != null) {
                    secondsOfLevels.put(
                            column.name(),
                            column.levels().stream().mapToDouble(style::seconds).toArray());
                }
            } catch (BadInputException e) {
                throw new InputFault("in the column " + Words.quoted(column.name()) + ", " + InputFault.template(e), e);
            }
        }
    }

    TableSchema table() {
        return table;
    }

    Map<String, DateStyle> styles() {
        return styles;
    }

    /** The distinct texts of a column of dates that are none. */
    List<String> unread(Column column) {
        double[] seconds = Objects.requireNonNull(secondsOfLevels.get(column.name()));
        return IntStream.range(0, seconds.length)
                .filter(level -> Double.isNaN(seconds[level]))
                .mapToObj(column.levels()::get)
                .filter(text -> !text.isEmpty())
                .toList();
    }

    /**
     * The chosen rows of some blocks, which count from 0.
     *
     * @param filled for each block the row and then the feature of each missing number; empty where there is none
     */
    public Observations of(List<Block> blocks, List<int[]> filled, LongPredicate chosen) {
        return new Reading(blocks, filled, chosen).finish();
    }

    /** Plain rows under some terms, block by block. */
    public Rows encode(Terms terms, Rows rows, List<int[]> filled) {
        return new Rows(
                IntStream.range(0, rows.blocks().size())
                        .parallel()
                        .mapToObj(b -> terms.encode(of(
                                List.of(rows.blocks().get(b)),
                                filled.isEmpty() ? filled : List.of(filled.get(b)),
                                row -> true)))
                        .toList(),
                terms.width());
    }

    /**
     * Rows to predict, by a model's encoder, which keeps them all. It notes the first texts that should be dates.
     *
     * @param strict whether a date that may be in another order than the model's is refused, or counts as missing
     */
    public Observations of(Encoder encoder, Cells cells, Set<String> unread, boolean strict) {
        FilledCells filled = new FilledCells();
        Block block = encoder.encode(new CodedCells(cells), filled);
        Reading reading = new Reading(List.of(block), List.of(filled.places()), row -> true);
        NameIndex names = new NameIndex(cells.names());
        for (Column column : table.columns()) {
            if (column.role() == Column.Role.DATE || column.role() == Column.Role.WORDS) {
                Observations.Texts texts = texts(cells, names.find(column.name()));
                reading.texts.put(column.name(), texts);
                if (column.role() == Column.Role.DATE) {
                    reading.dates.put(column.name(), seconds(column.name(), texts, cells, unread, strict));
                }
            }
        }
        return reading.finish();
    }

    private static Observations.Texts texts(Cells cells, int place) {
        Map<String, Integer> places = new LinkedHashMap<>();
        int[] codes = new int[cells.rows()];
        Arrays.setAll(
                codes, row -> places.computeIfAbsent(place < 0 ? "" : cells.key(row, place), text -> places.size()));
        return new Observations.Texts(codes, List.copyOf(places.keySet()));
    }

    private double[] seconds(String column, Observations.Texts texts, Cells cells, Set<String> unread, boolean strict) {
        DateStyle style = Objects.requireNonNull(styles.get(column));
        double[] seconds = new double[texts.names().size()];
        for (int row = 0, next = 0; next < seconds.length; row++) {
            String text = texts.names().get(texts.codes()[row]);
            try {
                if (texts.codes()[row] == next
                        && Double.isNaN(seconds[next++] = style.seconds(text))
                        && !text.isEmpty()
                        && unread.size() < MOST_NAMED) {
                    unread.add(column + "=" + text);
                }
            } catch (BadInputException e) {
                if (strict) {
                    throw cells.place(row, column).fault(InputFault.template(e));
                }
                seconds[next - 1] = Double.NaN;
            }
        }
        return seconds;
    }

    /** The columns of some rows. */
    private final class Reading {
        final Map<String, Observations.Texts> texts = new HashMap<>();
        final Map<String, double[]> dates = new HashMap<>(secondsOfLevels);
        private final BlockBuilder ends = new BlockBuilder();
        private final List<Column> columns = table.columns();
        private final double[][] numbers = new double[columns.size()][];
        private final int[][] codes = new int[columns.size()][];
        private final int[] features = new int[columns.size()];
        private final double[] values = new double[columns.size()];

        Reading(List<Block> blocks, List<int[]> filled, LongPredicate chosen) {
            List<int[]> picks = new ArrayList<>();
            long before = 0;
            for (Block block : blocks) {
                long first = before;
                picks.add(IntStream.range(0, block.rows())
                        .filter(row -> chosen.test(first + row))
                        .toArray());
                before += block.rows();
            }
            int rows = picks.stream().mapToInt(some -> some.length).sum();
            for (int c = 0; c < columns.size(); c++) {
                Column column = columns.get(c);
                if (column.isText()) {
                    codes[c] = new int[rows];
                    Arrays.fill(codes[c], -1);
                    texts.put(column.name(), new Observations.Texts(codes[c], column.levels()));
                } else if (column.width() > 0) {
                    numbers[c] = new double[rows];
                }
            }
            for (int b = 0; b < blocks.size(); b++) {
                add(blocks.get(b), filled.isEmpty() ? new int[0] : filled.get(b), picks.get(b));
            }
        }

        private void add(Block block, int[] filled, int[] rows) {
            int first = ends.rows();
            for (int row : rows) {
                add(block, row);
            }
            for (int at = 0; at < filled.length; at += 2) {
                int place = Arrays.binarySearch(rows, filled[at]);
                if (place >= 0) {
                    numbers[columnOf(filled[at + 1], 0)][first + place] = Double.NaN;
                }
            }
        }

        private void add(Block block, int row) {
            int count = block.nonzeros(row, features, values);
            for (int k = 0, c = 0; k < count; k++) {
                c = columnOf(features[k], c);
                if (codes[c] != null) {
                    codes[c][ends.rows()] = features[k] - firsts[c];
                } else {
                    numbers[c][ends.rows()] = values[k];
                }
            }
            ends.endRowLike(block, row);
        }

        private int columnOf(int feature, int from) {
            int column = from;
            while (firsts[column + 1] <= feature) {
                column++;
            }
            return column;
        }

        Observations finish() {
            Map<String, double[]> byName = new HashMap<>();
            IntStream.range(0, columns.size())
                    .filter(c -> numbers[c] != null)
                    .forEach(c -> byName.put(columns.get(c).name(), numbers[c]));
            dates.forEach((name, seconds) -> byName.put(
                    name,
                    Arrays.stream(Objects.requireNonNull(texts.remove(name)).codes())
                            .mapToDouble(code -> code < 0 ? Double.NaN : seconds[code])
                            .toArray()));
            return new Observations(ends.buildNumbers(), byName, texts);
        }
    }
}
