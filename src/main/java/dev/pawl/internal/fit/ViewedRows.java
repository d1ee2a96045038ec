package dev.pawl.internal.fit;

import dev.pawl.internal.data.Block;
import dev.pawl.internal.data.BlockBuilder;
import dev.pawl.internal.data.Rows;
import dev.pawl.internal.shard.Shard;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.BitSet;
import java.util.List;
import java.util.Objects;
import java.util.stream.IntStream;

/** The rows of one process, under any {@link RowView}. It keeps the last shared rows, since those serve many views. */
public final class ViewedRows {
    private final Rows read;
    private final List<int[]> filled;
    private RowView lastView = RowView.PLAIN;
    private Rows last;

    /** Rows whose missing cells were filled at those places, which are as {@link LoadedData} has them. */
    public ViewedRows(Rows read, List<int[]> filled) {
        this.read = read;
        this.filled = filled;
        this.last = read;
    }

    /** The features that have missing cells, rising. */
    public static int[] marked(List<int[]> filled) {
        return filled.stream()
                .flatMapToInt(cells -> IntStream.range(0, cells.length / 2).map(k -> cells[2 * k + 1]))
                .distinct()
                .sorted()
                .toArray();
    }

    /** The rows of a view, in the same blocks, where the rows of each block belong to those parts. */
    public Rows of(RowView view, List<int[]> parts) {
        Rows rows = shared(view);
        rows = view.fills().length == 0 ? rows : refilled(rows, view);
        rows = view.unitLast() ? rows.unit() : rows;
        if (view.shares().length == 0) {
            return rows;
        }
        List<Block> blocks = new ArrayList<>();
        for (Block block : rows.blocks()) {
            int[] partOfRow = parts.get(blocks.size());
            double[] weights = new double[partOfRow.length];
            Arrays.setAll(weights, row -> block.weight(row) * view.shares()[partOfRow[row]]);
            blocks.add(block.with(block.targets(), weights));
        }
        return new Rows(blocks, rows.width());
    }

    /** Shards of a view's rows for at most that many workers. */
    public static List<Shard> shards(Rows rows, List<int[]> parts, int workers) {
        java.util.IdentityHashMap<Block, int[]> byBlock = new java.util.IdentityHashMap<>();
        IntStream.range(0, parts.size()).forEach(k -> byBlock.put(rows.blocks().get(k), parts.get(k)));
        return rows.deal(workers).stream()
                .map(slices -> new Shard(slices, rows.width(), block -> Objects.requireNonNull(byBlock.get(block))))
                .toList();
    }

    private synchronized Rows shared(RowView view) {
        boolean shifted = Arrays.equals(view.shift(), lastView.shift());
        if (view.unitFirst() == lastView.unitFirst() && shifted && Arrays.equals(view.marked(), lastView.marked())) {
            return last;
        }
        boolean goesOn = view.unitFirst() == lastView.unitFirst()
                && lastView.marked().length == 0
                && (shifted || lastView.shift().length == 0);
        Rows rows = goesOn ? last : view.unitFirst() ? read.unit() : read;
        rows = (goesOn && shifted) || view.shift().length == 0 ? rows : rows.less(view.shift());
        last = view.marked().length == 0 ? rows : marked(rows, view.marked());
        lastView = view;
        return last;
    }

    /** Moves each filled cell to its feature's marker column. */
    private Rows marked(Rows rows, int[] marked) {
        int[] columns = new int[rows.width()];
        double[] values = new double[rows.width()];
        BitSet missing = new BitSet();
        BlockBuilder builder = new BlockBuilder();
        List<Block> blocks = new ArrayList<>();
        for (Block block : rows.blocks()) {
            int[] cells = filled.get(blocks.size());
            for (int row = 0, next = 0; row < block.rows(); row++) {
                for (missing.clear(); next < cells.length && cells[next] == row; next += 2) {
                    missing.set(cells[next + 1]);
                }
                for (int k = 0, count = block.nonzeros(row, columns, values); k < count; k++) {
                    if (!missing.get(columns[k])) {
                        builder.add(columns[k], values[k]);
                    }
                }
                for (int j = missing.nextSetBit(0); j >= 0; j = missing.nextSetBit(j + 1)) {
                    builder.add(rows.width() + Arrays.binarySearch(marked, j), 1);
                }
                builder.endRowLike(block, row);
            }
            blocks.add(builder.build());
        }
        return new Rows(blocks, rows.width() + marked.length);
    }

    private Rows refilled(Rows rows, RowView view) {
        int[] columns = new int[rows.width()];
        double[] values = new double[rows.width()];
        BlockBuilder builder = new BlockBuilder();
        List<Block> blocks = new ArrayList<>();
        for (Block block : rows.blocks()) {
            for (int row = 0; row < block.rows(); row++) {
                for (int k = 0, count = block.nonzeros(row, columns, values); k < count; k++) {
                    int marker = columns[k] - read.width();
                    builder.add(
                            marker < 0 ? columns[k] : view.marked()[marker],
                            marker < 0 ? values[k] : view.fills()[marker]);
                }
                builder.sortRow();
                builder.endRowLike(block, row);
            }
            blocks.add(builder.build());
        }
        return new Rows(blocks, read.width());
    }
}
