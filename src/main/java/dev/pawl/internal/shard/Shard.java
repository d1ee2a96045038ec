package dev.pawl.internal.shard;

import dev.pawl.internal.data.Block;
import dev.pawl.internal.data.Moments;
import dev.pawl.internal.data.RowCopier;
import dev.pawl.internal.data.Slice;
import dev.pawl.internal.problem.Columns;
import dev.pawl.internal.problem.Problem;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.function.Function;
import java.util.function.Supplier;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/**
 * One worker's rows and what it has worked out about them. Only that worker touches it.
 *
 * <p>The rows and the adopted problem are immutable and are replaced whole, so they outlive a failure of the worker.
 * Everything else is dropped by {@link #forget}, and is computed again when it is next needed.
 */
public final class Shard {
    private final List<Slice> original;
    private final int width;
    private final int[] firstRows;
    private final LossTable[] tables = {new LossTable(), new LossTable()};
    private final Map<Class<?>, Object> kept = new HashMap<>();
    private final Function<Block, int[]> parts;
    private List<Slice> slices;
    private @Nullable Problem problem;
    private @Nullable Moments moments;
    private double[] present = new double[0];
    private long rowsRead;

    /** A shard of those rows, in a data set of that width. */
    public Shard(List<Slice> slices, int width) {
        this(slices, width, block -> new int[block.rows()]);
    }

    /** The same, with the part of each row of each block, for tasks that weight the parts apart. */
    public Shard(List<Slice> slices, int width, Function<Block, int[]> parts) {
        this.parts = parts;
        this.original = slices;
        this.slices = slices;
        this.width = width;
        this.firstRows = new int[slices.size() + 1];
        for (int s = 0; s < slices.size(); s++) {
            firstRows[s + 1] = Math.addExact(firstRows[s], slices.get(s).count());
        }
    }

    /** The number of rows. */
    public int rows() {
        return firstRows[slices.size()];
    }

    /** Drops all that a failure may have left half written. */
    public void forget() {
        tables[0] = new LossTable();
        tables[1] = new LossTable();
        kept.clear();
    }

    public int width() {
        return width;
    }

    public List<Slice> slices() {
        return slices;
    }

    /** The place of a slice's first row in every table. */
    public int firstRow(int slice) {
        return firstRows[slice];
    }

    /** The part of each row of a slice's block. */
    public int[] parts(int slice) {
        return parts.apply(original.get(slice).block());
    }

    /** Writes the weights of a slice's rows, each times the share of its part. */
    public double[] shared(int slice, double[] weights, double[] shares, double[] out) {
        int[] partOfRow = parts(slice);
        int from = original.get(slice).from();
        for (int i = 0, count = original.get(slice).count(); i < count; i++) {
            out[i] = weights[i] * shares[partOfRow[from + i]];
        }
        return out;
    }

    /** Derives the rows afresh from those that were read. */
    public void transform(boolean unitRows, double[] offset) {
        int[] shifted = IntStream.range(0, width).filter(j -> offset[j] != 0).toArray();
        RowCopier copier = new RowCopier(width);
        List<Slice> changed = new ArrayList<>();
        for (Slice slice : original) {
            Slice scaled = unitRows ? copier.unit(slice) : slice;
            changed.add(shifted.length > 0 ? copier.shifted(scaled, shifted, offset) : scaled);
        }
        slices = changed;
    }

    /** Takes the moments of its rows, and gives them back. */
    public Moments remember(Moments measured) {
        present = measured.present();
        // Of a million sparse columns, nothing else is worth its room.
        moments = width > 1 << 16 && new Columns(measured).isSparse() ? null : measured;
        return measured;
    }

    /** The moments of this shard's rows before any offset was subtracted; null where the rows are wide and sparse. */
    public @Nullable Moments moments() {
        return moments;
    }

    /** The weight of this shard's rows in which each column was not 0 then; empty unless they were measured. */
    public double[] present() {
        return present;
    }

    public void adopt(Problem adopted) {
        problem = adopted;
        kept.clear();
    }

    public Problem problem() {
        return Objects.requireNonNull(problem, "no problem was adopted");
    }

    /** The one object of that class that the shard keeps between tasks, made when there is none. */
    public <T> T keep(Class<T> type, Supplier<T> maker) {
        Object object = kept.get(type);
        if (object == null) {
            object = maker.get();
            kept.put(type, object);
        }
        return type.cast(object);
    }

    /**
     * A table to fill for a new snapshot, which spares the table of the snapshot that is still in use. Margins are not
     * worth a second table, as they are needed again only where an epoch is rolled back.
     */
    public LossTable newTable(Anchor anchor, LossTable.Kind kind, int sparedId) {
        LossTable table = tables[tables[0].id == sparedId && kind == LossTable.Kind.DERIVATIVES ? 1 : 0];
        table.prepare(anchor, kind, rows());
        return table;
    }

    /** The derivatives at the anchor. */
    public LossTable table(Anchor anchor) {
        return table(anchor, LossTable.Kind.DERIVATIVES);
    }

    /** The margins at the anchor. */
    public LossTable marginTable(Anchor anchor) {
        return table(anchor, LossTable.Kind.MARGINS);
    }

    private LossTable table(Anchor anchor, LossTable.Kind kind) {
        for (LossTable table : tables) {
            if (table.id == anchor.id() && table.kind == kind) {
                return table;
            }
        }
        LossTable table = newTable(anchor, kind, LossTable.SPOILT - 1);
        RowLosses losses = RowLosses.at(anchor);
        for (int s = 0; s < slices.size(); s++) {
            losses.evaluate(slices.get(s));
            losses.keep(table, firstRows[s], slices.get(s).count());
        }
        countRead(rows());
        return table;
    }

    /** The anchor's table, for a method that will write in it. */
    public LossTable takeTable(Anchor anchor) {
        LossTable table = table(anchor);
        table.id = LossTable.SPOILT;
        return table;
    }

    public void countRead(long rows) {
        rowsRead += rows;
    }

    /** The rows that were read outside a plain pass since the last call. */
    public long takeRowsRead() {
        long read = rowsRead;
        rowsRead = 0;
        return read;
    }
}
