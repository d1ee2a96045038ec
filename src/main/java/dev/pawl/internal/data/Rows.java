package dev.pawl.internal.data;

import dev.pawl.internal.kernel.Vectors;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.SplittableRandom;
import java.util.function.DoublePredicate;
import java.util.function.IntUnaryOperator;
import java.util.stream.IntStream;

/**
 * Rows that are ready to be solved: all numbers, and targets of ±1 under the logistic loss.
 *
 * @param width the number of columns
 */
public record Rows(List<Block> blocks, int width) {
    /** A worker with fewer rows than this sees too little of the problem to help. */
    private static final int ROWS_PER_WORKER = 64;
    /** The numbers in a slice, so that it stays in the second-level cache while a pass reads it again. */
    private static final int SLICE_NUMBERS = 16_384;

    /** How many of those workers, or nodes, that many rows can keep busy. */
    public static int hands(long rows, int workers) {
        return (int) Math.max(1, Math.min(workers, rows / ROWS_PER_WORKER));
    }

    /** The number of rows. */
    public long count() {
        long count = 0;
        for (Block block : blocks) {
            count += block.rows();
        }
        return count;
    }

    /** A copy with each row at length 1. */
    public Rows unit() {
        RowCopier copier = new RowCopier(width);
        return new Rows(
                blocks.stream()
                        .map(block ->
                                copier.unit(new Slice(block, 0, block.rows())).block())
                        .toList(),
                width);
    }

    /** The rows less a shift, which has a place for each column and a last one for the target. */
    public Rows less(double[] shift) {
        if (Vectors.isZero(shift)) {
            return this;
        }
        int[] columns = IntStream.range(0, width).filter(j -> shift[j] != 0).toArray();
        RowCopier copier = new RowCopier(width);
        List<Block> shifted = new ArrayList<>();
        for (Block whole : blocks) {
            Block block = columns.length == 0
                    ? whole
                    : copier.shifted(new Slice(whole, 0, whole.rows()), columns, shift)
                            .block();
            shifted.add(block.with(
                    Arrays.stream(block.targets())
                            .map(target -> target - shift[width])
                            .toArray(),
                    block.weights()));
        }
        return new Rows(shifted, width);
    }

    /** A copy with only those columns, which rise. */
    public Rows on(int[] columns) {
        IntUnaryOperator place = column -> Arrays.binarySearch(columns, column);
        if (width <= 2 * stored()) {
            int[] places = new int[width];
            Arrays.fill(places, -1);
            for (int k = 0; k < columns.length; k++) {
                places[columns[k]] = k;
            }
            place = column -> places[column];
        }
        IntUnaryOperator moving = place;
        return new Rows(
                blocks.parallelStream()
                        .map(block -> block instanceof CodedBlock coded
                                ? coded.moved(moving, columns.length)
                                : RowCopier.of(block).select(block, 0, block.rows(), row -> true, moving))
                        .toList(),
                columns.length);
    }

    /** The columns that some row uses, rising. A dense group uses all of its own. */
    public int[] usedColumns() {
        boolean[] used = new boolean[width];
        blocks.parallelStream().forEach(block -> markUsed(block, used));
        return IntStream.range(0, width).filter(j -> used[j]).toArray();
    }

    private static void markUsed(Block block, boolean[] used) {
        if (block instanceof SparseBlock sparse) {
            mark(sparse.columns(), sparse.stored(0, sparse.rows()), used);
        } else if (block instanceof CodedBlock coded) {
            mark(coded.numberColumns(), coded.numberColumns().length, used);
            mark(coded.codes().codes(), coded.codes().start(coded.rows()), used);
        } else {
            Arrays.fill(used, 0, block.width(), true);
        }
    }

    /** It writes only what is new, so that cores can share the cache lines. */
    private static void mark(int[] columns, int count, boolean[] used) {
        for (int k = 0; k < count; k++) {
            if (!used[columns[k]]) {
                used[columns[k]] = true;
            }
        }
    }

    /** The numbers that the rows store. */
    public long stored() {
        return blocks.stream().mapToLong(block -> block.stored(0, block.rows())).sum();
    }

    /** The heap that the rows take. */
    public long bytes() {
        return blocks.stream().mapToLong(Block::bytes).sum();
    }

    /** All rows as slices, in order. */
    public List<Slice> slices() {
        return slices(Slice.MAX_ROWS);
    }

    private List<Slice> slices(int longest) {
        List<Slice> slices = new ArrayList<>();
        for (Block block : blocks) {
            long fitting = (long) SLICE_NUMBERS * block.rows() / Math.max(1, block.stored(0, block.rows()));
            int length = (int) Math.min(longest, Math.max(16, fitting));
            for (int from = 0; from < block.rows(); from += length) {
                slices.add(new Slice(block, from, Math.min(length, block.rows() - from)));
            }
        }
        return slices;
    }

    /**
     * Deals the rows to at most that many workers, without copying any. Each round gives every worker a slice or a few,
     * from a random first worker on, so the shards look alike even when the file is sorted or periodic.
     */
    public List<List<Slice>> deal(int workers) {
        long count = count();
        int hands = hands(count, workers);
        List<List<Slice>> shards = new ArrayList<>();
        for (int k = 0; k < hands; k++) {
            shards.add(new ArrayList<>());
        }
        SplittableRandom random = new SplittableRandom(0);
        List<Slice> slices =
                slices(hands == 1 ? Slice.MAX_ROWS : (int) Math.min(Slice.MAX_ROWS, Math.max(1, count / hands / 32)));
        // The processor fetches ahead only along a stretch of memory, so many slices are dealt in runs.
        int run = Math.max(1, Math.min(8, slices.size() / hands / 128));
        int first = 0;
        for (int s = 0; s < slices.size(); s++) {
            first = s % (hands * run) == 0 ? random.nextInt(hands) : first;
            shards.get((first + s / run) % hands).add(slices.get(s));
        }
        return shards;
    }

    /** Whether the first rows, up to that many, give weight to both a positive target and a negative one. */
    public boolean weighsBothSigns(long first) {
        return weighs(first, target -> target > 0) && weighs(first, target -> target < 0);
    }

    /** Whether the first rows, up to that many, give weight to some such target. */
    public boolean weighs(long first, DoublePredicate target) {
        long left = first;
        for (Block block : blocks) {
            for (int row = 0; row < block.rows() && left > 0; row++, left--) {
                if (block.weight(row) > 0 && target.test(block.targets()[row])) {
                    return true;
                }
            }
        }
        return false;
    }
}
