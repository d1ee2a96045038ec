package dev.pawl.internal.format;

import dev.pawl.api.BadInputException;
import dev.pawl.internal.data.Block;
import dev.pawl.internal.data.DenseBlock;
import dev.pawl.internal.data.SparseBlock;
import dev.pawl.internal.table.Cells;
import dev.pawl.internal.text.Chunk;
import java.util.List;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/**
 * Chunks as bytes, little-endian: the form in which the service stores rows and the cluster sends them. The first byte
 * is the version of the format and the second the kind of chunk. Every array follows its length.
 */
public final class ChunkCodec {
    private static final byte VERSION = 1;
    private static final byte DENSE = 0;
    private static final byte SPARSE = 1;
    private static final byte CELLS = 2;

    private ChunkCodec() {}

    /** The bytes of a chunk. */
    public static byte[] write(Chunk chunk) {
        Bytes.Writer out = new Bytes.Writer((int) Math.min(chunk.bytes() + 64, Integer.MAX_VALUE - 8)).putByte(VERSION);
        if (chunk instanceof Cells cells) {
            out.putByte(CELLS).putInt(cells.names().size());
            cells.names().forEach(out::putText);
            return out.putDoubles(cells.values())
                    .putBytes(cells.texts())
                    .putInts(cells.textEnds())
                    .putInt(cells.rows())
                    .toArray();
        }
        IndexedChunk indexed = (IndexedChunk) chunk;
        Block block = indexed.block();
        double[] weights = block.weights();
        out.putByte(block instanceof DenseBlock ? DENSE : SPARSE)
                .putInt(indexed.base())
                .putInt(block.width());
        out.putDoubles(block.targets()).putDoubles(weights == null ? new double[0] : weights);
        if (block instanceof SparseBlock sparse) {
            return out.putInts(sparse.starts())
                    .putInts(sparse.columns())
                    .putDoubles(sparse.values())
                    .toArray();
        }
        return out.putDoubles(((DenseBlock) block).values()).toArray();
    }

    /** The chunk in those bytes. Messages about its cells name the source and count rows from the first. */
    public static Chunk read(byte[] bytes, String source, long firstRow) {
        Bytes.Reader in = new Bytes.Reader(bytes);
        byte version = in.getByte();
        if (version != VERSION) {
            throw new BadInputException(source + " holds rows of format " + version + ", and this Pawl reads " + VERSION
                    + "; upgrade Pawl");
        }
        byte kind = in.getByte();
        if (kind == CELLS) {
            List<String> names = Stream.generate(in::getText).limit(in.getInt()).toList();
            double[] values = in.getDoubles();
            byte[] texts = in.getBytes();
            int[] ends = in.getInts();
            return new Cells(
                    source,
                    names,
                    values,
                    firstRow,
                    IntStream.range(0, in.getInt()).toArray(),
                    texts,
                    ends,
                    false);
        }
        int base = in.getInt();
        int width = in.getInt();
        double[] targets = in.getDoubles();
        double[] stored = in.getDoubles();
        double[] weights = stored.length == 0 ? null : stored;
        return new IndexedChunk(
                kind == DENSE
                        ? new DenseBlock(in.getDoubles(), width, targets, weights)
                        : new SparseBlock(in.getInts(), in.getInts(), in.getDoubles(), width, targets, weights),
                base);
    }
}
