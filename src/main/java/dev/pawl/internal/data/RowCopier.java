package dev.pawl.internal.data;

import java.util.function.IntPredicate;
import java.util.function.IntUnaryOperator;

/** Copies rows with a change: scaled to length 1, shifted, moved to other columns, or only some of them. */
public final class RowCopier {
    private final BlockBuilder builder = new BlockBuilder();
    private final int[] columns;
    private final double[] values;

    /** A copier for rows with up to that many non-zeros. */
    public RowCopier(int width) {
        columns = new int[width];
        values = new double[width];
    }

    /** A copier for the rows of that block. */
    public static RowCopier of(Block block) {
        return new RowCopier(Math.min(block.width(), block.stored(0, block.rows())));
    }

    /** The rows at length 1. A row of zeros stays as it is. */
    public Slice unit(Slice slice) {
        for (int row = slice.from(); row < slice.from() + slice.count(); row++) {
            int count = slice.block().nonzeros(row, columns, values);
            double norm = 0;
            for (int k = 0; k < count; k++) {
                norm += values[k] * values[k];
            }
            norm = norm > Double.MIN_NORMAL && Double.isFinite(norm) ? Math.sqrt(norm) : carefulNorm(count);
            for (int k = 0; k < count && norm > 0; k++) {
                builder.add(columns[k], values[k] / norm);
            }
            builder.endRowLike(slice.block(), row);
        }
        return new Slice(builder.build(), 0, slice.count());
    }

    private double carefulNorm(int count) {
        double norm = 0;
        for (int k = 0; k < count; k++) {
            norm = Math.hypot(norm, values[k]);
        }
        return norm;
    }

    /** The rows less a shift, whose non-zero places are listed in rising order. */
    public Slice shifted(Slice slice, int[] shiftedColumns, double[] shift) {
        for (int row = slice.from(); row < slice.from() + slice.count(); row++) {
            int count = slice.block().nonzeros(row, columns, values);
            int k = 0;
            for (int column : shiftedColumns) {
                for (; k < count && columns[k] < column; k++) {
                    builder.add(columns[k], values[k]);
                }
                builder.add(column, (k < count && columns[k] == column ? values[k++] : 0) - shift[column]);
            }
            for (; k < count; k++) {
                builder.add(columns[k], values[k]);
            }
            builder.endRowLike(slice.block(), row);
        }
        return new Slice(builder.build(), 0, slice.count());
    }

    /** The chosen rows with each column moved to its place, or left out where that is negative. Places must rise. */
    public Block select(Block block, int from, int count, IntPredicate chosen, IntUnaryOperator place) {
        for (int row = from; row < from + count; row++) {
            if (chosen.test(row)) {
                int nonzeros = block.nonzeros(row, columns, values);
                for (int k = 0; k < nonzeros; k++) {
                    int column = place.applyAsInt(columns[k]);
                    if (column >= 0) {
                        builder.add(column, values[k]);
                    }
                }
                builder.endRowLike(block, row);
            }
        }
        return builder.build();
    }

    /** Adds one row to a builder. */
    public void copy(Block block, int row, BlockBuilder into) {
        int count = block.nonzeros(row, columns, values);
        for (int k = 0; k < count; k++) {
            into.add(columns[k], values[k]);
        }
        into.endRowLike(block, row);
    }
}
