package dev.pawl.internal.cluster.rows;

import dev.pawl.internal.data.Heap;
import dev.pawl.internal.data.Rows;
import dev.pawl.internal.fit.RowView;
import dev.pawl.internal.fit.ViewedRows;
import dev.pawl.internal.input.Piece;
import dev.pawl.internal.input.schema.CodedTable;
import dev.pawl.internal.input.text.Chunk;
import dev.pawl.internal.input.text.InOrder;
import dev.pawl.internal.input.text.Input;
import dev.pawl.internal.kernel.WarmUp;
import dev.pawl.internal.shard.Shard;
import dev.pawl.internal.terms.Observer;
import dev.pawl.internal.terms.Terms;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.NavigableMap;
import java.util.Optional;
import java.util.Set;
import java.util.TreeMap;
import java.util.concurrent.CancellationException;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.function.BiFunction;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** The rows of one node. One thread runs the errands on them, and the workers only read what it gives them. */
public final class NodeRows {
    /** The bytes of blocks that are given away at a time. */
    private static final int GIFT_BYTES = 2 << 20;

    /** Fewer rows are solved sooner than the compiler is through with the kernels. */
    private static final int WARM_BYTES = 1 << 20;

    private final boolean readsFiles;
    private final NavigableMap<Long, Lot> lots = new TreeMap<>();
    /** Rows that no longer stand in the table's order. */
    private final List<Lot.Held> mixed = new ArrayList<>();

    private @Nullable ViewedRows viewed;
    private @Nullable BiFunction<Rows, List<int[]>, Rows> expansion;
    private int width;
    private long bytes;
    private long count;
    private long given;
    private boolean warm;
    private volatile boolean abandoned;

    /** None yet, on a node that may or may not open the coordinator's files. */
    public NodeRows(boolean readsFiles) {
        this.readsFiles = readsFiles;
    }

    boolean readsFiles() {
        return readsFiles;
    }

    /** The lots by their keys, for an errand that may change them. */
    NavigableMap<Long, Lot> lots() {
        viewed = null;
        return lots;
    }

    <T> Map<Long, T> each(BiFunction<Long, Lot, T> answer) {
        Map<Long, T> answers = new HashMap<>();
        lots.forEach((key, lot) -> answers.put(key, answer.apply(key, lot)));
        return answers;
    }

    /** The tables of the lots that are not yet encoded, by their keys. */
    Map<Long, CodedTable> tables() {
        Map<Long, CodedTable> tables = new TreeMap<>();
        lots.forEach((key, lot) -> Optional.ofNullable(lot.table()).ifPresent(table -> tables.put(key, table)));
        return tables;
    }

    void keep(Set<Integer> pieces) {
        lots().keySet().removeIf(key -> !pieces.contains(Errand.piece(key)));
        mixed.clear();
        recount();
    }

    private void recount() {
        Rows all = rows();
        bytes = all.bytes();
        count = all.count();
    }

    Map<Integer, PieceReader.Outcome> read(PieceReader reader, Map<Integer, Piece> pieces) {
        List<Map.Entry<Integer, Piece>> list = List.copyOf(new TreeMap<>(pieces).entrySet());
        Map<Integer, PieceReader.Outcome> outcomes = new HashMap<>();
        AtomicInteger firstFailed = new AtomicInteger(list.size());
        InOrder.run(list.size(), (k, deliver) -> {
            int number = list.get(k).getKey();
            if (k < firstFailed.get()) {
                PieceReader.Outcome outcome = reader.read(
                        list.get(k).getValue(),
                        part -> Input.stream(part.name(), Path.of(part.path())),
                        0,
                        chunk -> deliver.accept(
                                () -> add(reader, Errand.key(number, 0), chunk, (k + 0.5) / list.size())));
                firstFailed.accumulateAndGet(outcome.failed() ? k : list.size(), Math::min);
                deliver.accept(() -> outcomes.put(number, outcome));
            }
        });
        return outcomes;
    }

    /** Adds a chunk to a lot, where that share of all has come; 0 where that is not known. */
    void add(PieceReader reader, long key, Chunk chunk, double share) {
        makeRoom(lots().computeIfAbsent(key, unseen -> reader.newLot()).add(chunk), chunk.rows(), share);
    }

    private void makeRoom(long moreBytes, int moreRows, double share) {
        if (abandoned) {
            throw new CancellationException("the node has left its cluster");
        }
        if (!warm && bytes + moreBytes > WARM_BYTES) {
            warm = true;
            WarmUp.start(true);
        }
        bytes += moreBytes;
        count += moreRows;
        double needed = Heap.toSolve(bytes, count, 0);
        if (!Heap.holds(needed)) {
            throw Heap.tooSmall("its share of the rows", needed / (share > 0 ? share : 0.5));
        }
    }

    Map<Long, Lot.Facts> encode(Errand.Encode order) {
        width = order.schema().width();
        Map<Long, Lot.Facts> facts = new HashMap<>();
        lots().forEach((key, lot) -> {
            if (!lot.isEncoded()) {
                facts.put(key, lot.encode(order));
            }
        });
        recount();
        return facts;
    }

    /** Rows go to the nodes in turn, from a random first one each round, so that no order or period sets any apart. */
    List<Map<Integer, Lot.Parcel>> give(int nodes, int place) {
        List<Map<Integer, Lot.Parcel>> gifts = new ArrayList<>();
        for (long size = 0; size < GIFT_BYTES && !lots().isEmpty(); ) {
            List<Lot.Held> first = lots.firstEntry().getValue().held;
            if (first.isEmpty()) {
                lots.pollFirstEntry();
                continue;
            }
            Lot.Held rows = first.remove(0);
            long before = given;
            given += rows.block().rows();
            size += rows.block().bytes();
            bytes -= rows.block().bytes();
            count -= rows.block().rows();
            Map<Integer, Lot.Parcel> gift = new HashMap<>();
            for (int node = 0; node < nodes; node++) {
                int taker = node;
                Lot.Held some = rows.select(row -> taker(before + row, nodes) == taker);
                if (some.block().rows() > 0 && node == place) {
                    adopt(some);
                } else if (some.block().rows() > 0) {
                    gift.put(node, some.pack());
                }
            }
            gifts.add(gift);
        }
        return gifts;
    }

    private static long taker(long row, int nodes) {
        return (row + ((row / nodes * 0x9e3779b97f4a7c15L) >>> 40)) % nodes;
    }

    void adopt(Lot.Held rows) {
        makeRoom(rows.block().bytes(), rows.block().rows(), 0);
        viewed = null;
        mixed.add(rows);
    }

    private List<Lot.Held> held() {
        return Stream.concat(lots.values().stream().flatMap(lot -> lot.held.stream()), mixed.stream())
                .toList();
    }

    Rows rows() {
        return new Rows(held().stream().map(Lot.Held::block).toList(), width);
    }

    /** The rows stay plain, so that they can be dealt, and the workers get them under those terms. */
    void expand(Observer observer, Terms terms) {
        viewed = null;
        expansion = (plain, filled) -> observer.encode(terms, plain, filled);
    }

    /** Shards of a view for at most that many workers; none where there is no row. */
    public List<Shard> shards(RowView view, int workers) {
        List<int[]> parts = held().stream().map(Lot.Held::parts).toList();
        if (viewed == null) {
            List<int[]> filled = held().stream().map(Lot.Held::filled).toList();
            viewed = expansion == null
                    ? new ViewedRows(rows(), filled)
                    : new ViewedRows(expansion.apply(rows(), filled), List.of());
        }
        return parts.isEmpty() ? List.of() : ViewedRows.shards(viewed.of(view, parts), parts, workers);
    }

    /** Makes a read that is under way stop. Any thread may call it. */
    public void abandon() {
        abandoned = true;
    }
}
