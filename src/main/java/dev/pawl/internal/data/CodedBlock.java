package dev.pawl.internal.data;

import dev.pawl.internal.kernel.Kernels;
import dev.pawl.internal.kernel.ManyKernels;
import dev.pawl.internal.kernel.Vectors;
import java.util.Arrays;
import java.util.BitSet;
import java.util.function.IntUnaryOperator;
import org.jspecify.annotations.Nullable;

/**
 * Rows in two groups of columns: {@link Codes}, and the numbers beside them, which are a dense or a sparse block.
 *
 * @param numbers with the targets, the weights and the offsets of all; it may have no column
 * @param numberColumns the column that each of the numbers' stands for, rising; none of them is among the codes
 */
public record CodedBlock(Block numbers, int[] numberColumns, Codes codes, int width) implements Block {
    /** A sparse number takes half as much room again as a dense one, so this many dense ones are no loss. */
    private static final double DENSE_PER_SPARSE = 1.5;

    /** Sparse rows with their ones as codes; null where those are under half, or their other numbers are not dense. */
    public static @Nullable CodedBlock of(SparseBlock rows) {
        int size = rows.stored(0, rows.rows());
        int[] columns = rows.columns();
        double[] values = rows.values();
        int others = 0;
        for (int k = 0; k < size && 2 * others <= size; k++) {
            others += values[k] == 1 ? 0 : 1;
        }
        if (size == 0 || 2 * others > size) {
            return null;
        }
        BitSet valued = new BitSet();
        for (int k = 0; others > 0 && k < size; k++) {
            if (values[k] != 1) {
                valued.set(columns[k]);
            }
        }
        int[] numberColumns = valued.stream().toArray();
        if ((long) numberColumns.length * rows.rows() > DENSE_PER_SPARSE * size) {
            return null;
        }
        if (others == 0) {
            return new CodedBlock(
                    dense(rows, 0),
                    numberColumns,
                    Codes.of(Arrays.copyOf(columns, size), Arrays.copyOf(rows.starts(), rows.rows() + 1)),
                    rows.width());
        }
        return split(rows, valued, numberColumns);
    }

    private static DenseBlock dense(Block rows, int width) {
        return new DenseBlock(
                new double[rows.rows() * width + Kernels.PAD], width, rows.targets(), rows.weights(), rows.offsets());
    }

    private static CodedBlock split(SparseBlock rows, BitSet valued, int[] numberColumns) {
        DenseBlock numbers = dense(rows, numberColumns.length);
        int[] codes = new int[rows.stored(0, rows.rows())];
        int[] starts = new int[rows.rows() + 1];
        int size = 0;
        for (int row = 0; row < rows.rows(); row++) {
            for (int k = rows.starts()[row], place = 0; k < rows.starts()[row + 1]; k++) {
                int column = rows.columns()[k];
                if (valued.get(column)) {
                    while (numberColumns[place] < column) {
                        place++;
                    }
                    numbers.values()[row * numberColumns.length + place] = rows.values()[k];
                } else {
                    codes[size++] = column;
                }
            }
            starts[row + 1] = size;
        }
        return new CodedBlock(numbers, numberColumns, Codes.of(Arrays.copyOf(codes, size), starts), rows.width());
    }

    @Override
    public double[] targets() {
        return numbers.targets();
    }

    @Override
    public double @Nullable [] weights() {
        return numbers.weights();
    }

    @Override
    public double @Nullable [] offsets() {
        return numbers.offsets();
    }

    @Override
    public int stored(int from, int count) {
        return numbers.stored(from, count) + codes.start(from + count) - codes.start(from);
    }

    @Override
    public long bytes() {
        return numbers.bytes() + codes.bytes();
    }

    @Override
    public Block with(double[] newTargets, double @Nullable [] newWeights, double @Nullable [] newOffsets) {
        return new CodedBlock(numbers.with(newTargets, newWeights, newOffsets), numberColumns, codes, width);
    }

    /** The rows with each column moved to its place, or left out where that is negative. Places must rise. */
    Block moved(IntUnaryOperator place, int newWidth) {
        int[] places = Arrays.stream(numberColumns).map(place).toArray();
        return Arrays.stream(places).allMatch(column -> column >= 0)
                ? new CodedBlock(numbers, places, codes.moved(rows(), place), newWidth)
                : RowCopier.of(this).select(this, 0, rows(), row -> true, place);
    }

    /** The numbers' places of a vector, padded. */
    private double[] ofNumbers(double[] vector) {
        return Arrays.copyOf(Vectors.pick(vector, numberColumns), Kernels.padded(numberColumns.length));
    }

    private void addToNumbers(double[] narrow, int lanes, double[] wide) {
        for (int k = 0; k < numberColumns.length; k++) {
            for (int lane = 0; lane < lanes; lane++) {
                wide[numberColumns[k] * lanes + lane] += narrow[k * lanes + lane];
            }
        }
    }

    @Override
    public void multiply(int from, int count, double[] x, double[] out) {
        if (numberColumns.length == 0) {
            Arrays.fill(out, 0, count, 0);
        } else {
            numbers.multiply(from, count, ofNumbers(x), out);
        }
        codes.addProducts(from, count, x, out);
    }

    @Override
    public void addRows(int from, int count, double[] factors, double[] out) {
        if (numberColumns.length > 0) {
            double[] sums = new double[Kernels.padded(numberColumns.length)];
            numbers.addRows(from, count, factors, sums);
            addToNumbers(sums, 1, out);
        }
        codes.addRows(from, count, factors, out);
    }

    @Override
    public void multiply(int from, int count, ManyKernels.Models x, ManyKernels.Models out) {
        ManyKernels.Models narrow = ManyKernels.Models.zeros(numberColumns.length, x.lanes());
        for (int k = 0; k < numberColumns.length; k++) {
            System.arraycopy(x.values(), numberColumns[k] * x.lanes(), narrow.values(), k * x.lanes(), x.lanes());
        }
        numbers.multiply(from, count, narrow, out);
        for (int i = 0; i < count; i++) {
            ManyKernels.BEST.addCoded(
                    codes.codes(), codes.start(from + i), codes.start(from + i + 1), x, out.values(), i * x.lanes());
        }
    }

    @Override
    public void addRows(int from, int count, ManyKernels.Models factors, ManyKernels.Models out) {
        ManyKernels.Models sums = ManyKernels.Models.zeros(numberColumns.length, out.lanes());
        numbers.addRows(from, count, factors, sums);
        addToNumbers(sums.values(), out.lanes(), out.values());
        for (int i = 0; i < count; i++) {
            ManyKernels.BEST.addToCoded(
                    codes.codes(),
                    codes.start(from + i),
                    codes.start(from + i + 1),
                    out,
                    factors.values(),
                    i * out.lanes());
        }
    }

    @Override
    public void addMoments(int from, int count, double[] rowWeights, double[] shift, MomentSums sums) {
        if (numberColumns.length > 0) {
            MomentSums narrow = new MomentSums(new double[numberColumns.length + 1]);
            numbers.addMoments(from, count, rowWeights, ofNumbers(shift), narrow);
            addToNumbers(narrow.present, 1, sums.present);
            addToNumbers(narrow.sums, 1, sums.sums);
            addToNumbers(narrow.squares, 1, sums.squares);
        }
        codes.addRows(from, count, rowWeights, sums.ones());
    }

    @Override
    public void affine(int row, double[] factor, double[] offset, double[] out, int outAt) {
        System.arraycopy(offset, 0, out, outAt, offset.length);
        double[] values = numberValues();
        for (int first = first(row), k = first, end = first(row + 1); k < end; k++) {
            int column = numberColumn(first, k);
            out[outAt + column] += values[k] * factor[column];
        }
        for (int k = codes.start(row), end = codes.start(row + 1); k < end; k++) {
            out[outAt + codes.codes()[k]] += factor[codes.codes()[k]];
        }
    }

    @Override
    public double squaredNorm(int row, double[] factor, double[] offset) {
        double sum = 0;
        double[] values = numberValues();
        for (int first = first(row), k = first, end = first(row + 1); k < end; k++) {
            int column = numberColumn(first, k);
            double scaled = values[k] * factor[column];
            sum += scaled * (scaled + 2 * offset[column]);
        }
        for (int k = codes.start(row), end = codes.start(row + 1); k < end; k++) {
            int column = codes.codes()[k];
            sum += factor[column] * (factor[column] + 2 * offset[column]);
        }
        return sum;
    }

    @Override
    public int nonzeros(int row, int[] columnsOut, double[] valuesOut) {
        int[] rowCodes = codes.codes();
        int next = codes.start(row);
        int end = codes.start(row + 1);
        int count = 0;
        double[] values = numberValues();
        for (int first = first(row), k = first, last = first(row + 1); k < last; k++) {
            int column = numberColumn(first, k);
            for (; next < end && rowCodes[next] < column; next++) {
                columnsOut[count] = rowCodes[next];
                valuesOut[count++] = 1;
            }
            if (values[k] != 0) {
                columnsOut[count] = column;
                valuesOut[count++] = values[k];
            }
        }
        for (; next < end; next++) {
            columnsOut[count] = rowCodes[next];
            valuesOut[count++] = 1;
        }
        return count;
    }

    /** Where a row's numbers begin in the array that holds them. */
    private int first(int row) {
        return numbers.stored(0, row);
    }

    private double[] numberValues() {
        return numbers instanceof DenseBlock dense ? dense.values() : ((SparseBlock) numbers).values();
    }

    /** The column of a place in that array, in the row that begins at the first. */
    private int numberColumn(int first, int at) {
        return numberColumns[numbers instanceof SparseBlock sparse ? sparse.columns()[at] : at - first];
    }

    @Override
    public double touch(int row) {
        int start = codes.start(row);
        int end = codes.start(row + 1);
        return numbers.touch(row) + (end > start ? codes.codes()[start] + codes.codes()[end - 1] : 0);
    }
}
