package dev.pawl.internal.store;

import dev.pawl.internal.data.Block;
import dev.pawl.internal.data.CodedBlock;
import dev.pawl.internal.data.DenseBlock;
import dev.pawl.internal.data.SparseBlock;
import dev.pawl.internal.input.cells.CellGrid;
import dev.pawl.internal.input.cells.Cells;
import dev.pawl.internal.input.schema.IndexedChunk;
import dev.pawl.internal.input.text.Chunk;
import dev.pawl.internal.input.text.Limits;
import dev.pawl.internal.kernel.Kernels;
import dev.pawl.internal.wording.InputFault;
import java.nio.DoubleBuffer;
import java.util.Arrays;
import java.util.List;
import java.util.Objects;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/**
 * Chunks as bytes, little-endian: the form in which the service stores rows and the cluster sends them. The first byte
 * is the version of the format and the second the kind of chunk. Every array follows its length.
 */
public final class ChunkCodec {
    /** Version 2 adds the spellings of cells, and 3 has texts as codes. A chunk gets the first that it needs. */
    private static final byte VERSION = 3;

    private static final byte DENSE = 0;
    private static final byte SPARSE = 1;
    private static final byte CELLS = 2;

    private ChunkCodec() {}

    /** The bytes of a chunk. */
    public static byte[] write(Chunk chunk) {
        return chunk instanceof Cells cells ? write(cells, true) : write((IndexedChunk) chunk);
    }

    /** The bytes that a data set's hash is taken of. They stay those of versions 1 and 2, so that the hash does. */
    public static byte[] toHash(Chunk chunk) {
        return chunk instanceof Cells cells ? write(cells, false) : write(chunk);
    }

    private static Bytes.Writer begin(Chunk chunk, int version) {
        return new Bytes.Writer((int) Math.min(chunk.bytes() + 64, Integer.MAX_VALUE - 8)).putByte((byte) version);
    }

    private static byte[] write(Cells cells, boolean mayCode) {
        int width = cells.names().size();
        List<int[]> codes = IntStream.range(0, mayCode ? width : 0)
                .mapToObj(column -> cells.grid().texts(column, cells.rows()))
                .toList();
        int version = codes.stream().anyMatch(column -> column.length > 0) ? 3 : cells.spellings().length > 0 ? 2 : 1;
        Bytes.Writer out = begin(cells, version).putByte(CELLS).putInt(width);
        cells.names().forEach(out::putText);
        if (version == 3) {
            codes.forEach(out::putInts);
        }
        out.putDoubles(version == 3 ? cells.withoutTexts() : cells.flat())
                .putBytes(cells.texts())
                .putInts(cells.textEnds())
                .putInt(cells.rows());
        return (version > 1 ? out.putInts(cells.spellings()) : out).toArray();
    }

    private static byte[] write(IndexedChunk indexed) {
        Bytes.Writer out = begin(indexed, 1);
        Block block = indexed.block();
        double[] weights = block.weights();
        out.putByte(block instanceof DenseBlock ? DENSE : SPARSE)
                .putInt(indexed.base())
                .putInt(block.width());
        out.putDoubles(block.targets()).putDoubles(weights == null ? new double[0] : weights);
        if (!(block instanceof DenseBlock dense)) {
            SparseBlock sparse = SparseBlock.of(block);
            return out.putInts(sparse.starts())
                    .putInts(sparse.columns())
                    .putDoubles(sparse.values())
                    .toArray();
        }
        double[] values = dense.values();
        int length = block.stored(0, block.rows()) + Kernels.PAD;
        return out.putDoubles(values.length == length ? values : Arrays.copyOf(values, length))
                .toArray();
    }

    /** The chunk in those bytes. Messages about its cells name the source and count rows from the first. */
    public static Chunk read(byte[] bytes, String source, long firstRow) {
        Bytes.Reader in = new Bytes.Reader(bytes);
        byte version = in.getByte();
        if (version < 1 || version > VERSION) {
            throw new InputFault(source + " holds rows of format " + version + ", and this Pawl reads up to " + VERSION
                    + "; upgrade Pawl");
        }
        byte kind = in.getByte();
        return kind == CELLS ? cells(in, version, source, firstRow) : indexed(in, kind);
    }

    private static Cells cells(Bytes.Reader in, byte version, String source, long firstRow) {
        List<String> names = Stream.generate(in::getText).limit(in.getLength(4)).toList();
        List<int[]> codes = names.stream()
                .map(name -> version > 2 ? in.getInts() : new int[0])
                .toList();
        double[] values = in.getDoubles();
        byte[] texts = in.getBytes();
        int[] ends = in.getInts();
        int rows = in.getInt();
        int[] spellings = version > 1 ? in.getInts() : new int[0];
        long count = (long) rows * names.size();
        require(spellings.length % 2 == 0
                && IntStream.range(0, spellings.length)
                        .allMatch(k -> spellings[k] >= 0 && spellings[k] < (k % 2 == 0 ? count : ends.length)));
        long coded = 0;
        for (int[] column : codes) {
            require(column.length == 0 || column.length == rows);
            for (int code : column) {
                require(code < ends.length);
                coded += code < 0 ? 0 : 1;
            }
        }
        require(rows >= 0 && !names.isEmpty() && count == coded + values.length && rises(ends, texts.length));
        require(Arrays.stream(values)
                .filter(Cells::isText)
                .mapToInt(Cells::textNumber)
                .allMatch(number -> number >= 0 && number < ends.length));
        DoubleBuffer others = DoubleBuffer.wrap(values);
        CellGrid grid = CellGrid.of(rows, names.size(), (row, column) -> {
            int[] ofColumn = codes.get(column);
            return ofColumn.length > 0 && ofColumn[row] >= 0 ? Cells.text(ofColumn[row]) : others.get();
        });
        return new Cells(
                source, names, grid, firstRow, IntStream.range(0, rows).toArray(), texts, ends, spellings, List.of());
    }

    private static IndexedChunk indexed(Bytes.Reader in, byte kind) {
        int base = in.getInt();
        int width = in.getInt();
        double[] targets = in.getDoubles();
        double[] stored = in.getDoubles();
        double[] weights = stored.length == 0 ? null : stored;
        require((base == 0 || base == 1)
                && width >= 0
                && width <= Limits.FEATURES + 1
                && (weights == null || weights.length == targets.length));
        if (kind == DENSE) {
            double[] values = in.getDoubles();
            require(values.length == (long) width * targets.length + Kernels.PAD);
            return new IndexedChunk(new DenseBlock(values, width, targets, weights), base);
        }
        int[] starts = in.getInts();
        int[] columns = in.getInts();
        double[] values = in.getDoubles();
        require(kind == SPARSE
                && starts.length == targets.length + 1
                && starts[0] == 0
                && columns.length == values.length
                && rises(starts, values.length - 1));
        for (int row = 0; row < targets.length; row++) {
            for (int k = starts[row]; k < starts[row + 1]; k++) {
                require(columns[k] < width && columns[k] > (k == starts[row] ? -1 : columns[k - 1]));
            }
        }
        SparseBlock sparse = new SparseBlock(starts, columns, values, width, targets, weights, null);
        return new IndexedChunk(Objects.requireNonNullElse(CodedBlock.of(sparse), sparse), base);
    }

    /** Whether the places run from 0 or more up to the limit at most, and never fall. */
    private static boolean rises(int[] places, int limit) {
        return IntStream.range(0, places.length)
                .allMatch(k -> places[k] >= (k == 0 ? 0 : places[k - 1]) && places[k] <= limit);
    }

    private static void require(boolean holds) {
        if (!holds) {
            throw Bytes.Reader.damaged("the parts of a chunk of rows do not agree");
        }
    }
}
