package dev.pawl.internal.cluster.rows;

import dev.pawl.internal.data.Block;
import dev.pawl.internal.data.RowCopier;
import dev.pawl.internal.data.Rows;
import dev.pawl.internal.fit.FoldDealer;
import dev.pawl.internal.fit.ViewedRows;
import dev.pawl.internal.input.EncodedRows;
import dev.pawl.internal.input.RowGroups;
import dev.pawl.internal.input.cells.Cells;
import dev.pawl.internal.input.schema.CodedTable;
import dev.pawl.internal.input.schema.Encoder;
import dev.pawl.internal.input.schema.IndexedChunk;
import dev.pawl.internal.input.schema.Schema;
import dev.pawl.internal.input.text.Chunk;
import dev.pawl.internal.input.text.Place;
import dev.pawl.internal.model.Labels;
import dev.pawl.internal.model.TargetTally;
import dev.pawl.internal.store.ChunkCodec;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Deque;
import java.util.List;
import java.util.Map;
import java.util.function.IntPredicate;
import java.util.function.LongPredicate;
import java.util.stream.IntStream;
import java.util.stream.LongStream;
import org.jspecify.annotations.Nullable;

/** Neighbouring rows on a node, first as they were parsed and then as numbers. */
final class Lot {
    private static final int[] NONE = {};

    final Deque<IndexedChunk> indexed = new ArrayDeque<>();
    final List<Held> held = new ArrayList<>();
    private @Nullable RowGroups groups;
    private @Nullable CodedTable table;
    private long parsed;
    private boolean labelled;

    /** A lot of that table's rows, or else of indexed ones. */
    Lot(@Nullable CodedTable table) {
        this.table = table;
    }

    /**
     * A block, with what cross-validation needs of it.
     *
     * @param filled as {@link EncodedRows} has it
     * @param parts that of each row; empty where there are no folds
     */
    record Held(Block block, int[] filled, int[] parts) {
        Held select(IntPredicate chosen) {
            int[] rows = IntStream.range(0, block.rows()).filter(chosen).toArray();
            IntStream.Builder cells = IntStream.builder();
            for (int at = 0; at < filled.length; at += 2) {
                if (chosen.test(filled[at])) {
                    cells.add(Arrays.binarySearch(rows, filled[at])).add(filled[at + 1]);
                }
            }
            return new Held(
                    RowCopier.of(block).select(block, 0, block.rows(), chosen, column -> column),
                    cells.build().toArray(),
                    parts.length == 0
                            ? parts
                            : Arrays.stream(rows).map(row -> parts[row]).toArray());
        }

        Parcel pack() {
            return new Parcel(ChunkCodec.write(new IndexedChunk(block, 0)), block.offsets(), filled, parts);
        }
    }

    /** The same on its way to another process. */
    record Parcel(byte[] block, double @Nullable [] offsets, int[] filled, int[] parts) {
        Held open() {
            Block rows = ((IndexedChunk) ChunkCodec.read(block, "another node", 1)).block();
            return new Held(rows.with(rows.targets(), rows.weights(), offsets), filled, parts);
        }
    }

    /**
     * What the coordinator must know of a lot's numbers.
     *
     * @param parsed the rows before any was dropped
     * @param marked the features that have missing cells
     */
    record Facts(
            long parsed,
            long stored,
            int[] marked,
            TargetTally.Digest targets,
            Map<Place, Double> landmarks,
            Encoder.Dropped dropped) {}

    /** Each row's label, as {@link FoldDealer#labels} has it, and its group. */
    record Listing(int[] labels, @Nullable RowGroups groups) {}

    /** Adds a chunk, and gives the heap that this has taken. */
    long add(Chunk chunk) {
        parsed += chunk.rows();
        if (table == null) {
            indexed.add((IndexedChunk) chunk);
            return chunk.bytes();
        }
        long before = table.bytes();
        table.add((Cells) chunk);
        return table.bytes() - before;
    }

    /** Null once it is encoded. */
    @Nullable
    CodedTable table() {
        return table;
    }

    boolean isEncoded() {
        return table == null && indexed.isEmpty();
    }

    Facts encode(Errand.Encode order) {

        Map<Place, Double> landmarks = Map.of();
        Encoder.Dropped dropped = new Encoder.Dropped(0, 0);
        if (table != null && order.schema() instanceof Schema.Named named) {
            Map<String, int[]> places = table.placesIn(named.table());
            EncodedRows rows = EncodedRows.of(
                    table.chunks(), named.table(), order.groups(), name -> places.getOrDefault(name, NONE));
            table = null;
            IntStream.range(0, rows.blocks().size())
                    .forEach(k -> held.add(new Held(
                            order.loss().isOfResidual()
                                    ? rows.blocks().get(k).withoutOffsets()
                                    : rows.blocks().get(k),
                            rows.filled().get(k),
                            NONE)));
            groups = rows.groups();
            landmarks = rows.landmarks().firsts();
            dropped = rows.dropped();
        }
        while (order.schema() instanceof Schema.Indexed schema && !indexed.isEmpty()) {
            held.add(new Held(indexed.remove().inBase(schema.base(), schema.width()), NONE, NONE));
        }
        held.removeIf(rows -> rows.block().rows() == 0);
        return new Facts(
                parsed,
                new Rows(blocks(), 0).stored(),
                ViewedRows.marked(held.stream().map(Held::filled).toList()),
                TargetTally.digest(blocks(), order.loss(), order.weighsClasses()),
                landmarks,
                dropped);
    }

    private List<Block> blocks() {
        return held.stream().map(Held::block).toList();
    }

    List<Parcel> sample(long firstRow, LongPredicate chosen) {
        List<Parcel> sample = new ArrayList<>();
        long before = firstRow;
        for (Held rows : held) {
            long first = before;
            before += rows.block().rows();
            if (LongStream.range(first, before).anyMatch(chosen)) {
                sample.add(rows.select(row -> chosen.test(first + row)).pack());
            }
        }
        return sample;
    }

    void label(Labels labels, List<String> words) {
        if (!labelled) {
            held.replaceAll(rows -> new Held(labels.learnt(rows.block(), words), rows.filled(), rows.parts()));
        }
        labelled = true;
    }

    Listing listing(@Nullable Labels labels) {
        return new Listing(FoldDealer.labels(blocks(), labels), groups);
    }

    void fold(int[] parts) {
        for (int k = 0, at = 0; k < held.size(); k++) {
            Held rows = held.get(k);
            held.set(
                    k,
                    new Held(
                            rows.block(),
                            rows.filled(),
                            Arrays.copyOfRange(parts, at, at + rows.block().rows())));
            at += rows.block().rows();
        }
    }
}
