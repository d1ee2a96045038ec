package dev.pawl.internal.cluster.rows;

import dev.pawl.api.ReadOptions;
import dev.pawl.internal.input.DataSource;
import dev.pawl.internal.input.Piece;
import dev.pawl.internal.input.files.DataFiles;
import dev.pawl.internal.input.files.Part;
import dev.pawl.internal.input.text.LineCount;
import dev.pawl.internal.store.Json;
import dev.pawl.internal.wording.InputFault;
import java.io.IOException;
import java.util.ArrayDeque;
import java.util.Comparator;
import java.util.Deque;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.TreeMap;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.function.Consumer;
import java.util.stream.Collectors;
import java.util.stream.IntStream;

/** Which node reads which piece, and the reading itself. It blocks. */
final class Shares {
    /** With this many each, dealt in turn, the nodes' rows look alike even where the table is sorted. */
    private static final int PIECES_PER_NODE = 32;

    private static final long SMALLEST_PIECE = 4 << 10;
    private static final long LARGEST_PIECE = 256 << 20;

    /** Chunks under way to one node. */
    private static final int CREDIT = 4;

    private final DataFiles files;
    private final DataSource source;
    private final PieceReader reader;
    private final Consumer<String> news;
    private final List<FileStamp> stamps;
    private final CompletableFuture<Map<String, String>> hashes;
    private final Map<Holder, Boolean> readers = new HashMap<>();
    /** The node that holds all of a piece, where one does. */
    private final Map<Integer, Holder> holders = new HashMap<>();

    private final Map<Integer, Long> linesBefore = new HashMap<>();
    private List<Piece> pieces;
    private boolean noted;
    private long parsedByNodes;
    private long parsedHere;

    Shares(DataFiles files, DataSource source, ReadOptions options, int nodes, Consumer<String> news)
            throws IOException {
        this.files = files;
        this.source = source;
        this.reader = PieceReader.of(source, options);
        this.news = news;
        this.stamps = files.parts().stream()
                .map(Part::path)
                .distinct()
                .map(FileStamp::of)
                .toList();
        this.hashes = CompletableFuture.supplyAsync(files::hashes);
        long size = files.parts().stream().mapToLong(Part::size).sum();
        this.pieces = source.split(Math.max(SMALLEST_PIECE, Math.min(LARGEST_PIECE, size / nodes / PIECES_PER_NODE)));
    }

    String hash() {
        return files.hash(hashes.join());
    }

    /** For each piece, the lines of its file's earlier pieces. */
    Map<Integer, Long> linesBefore() {
        return linesBefore;
    }

    /** The bytes of the input, and those that have been parsed so far. */
    Json figures() {
        return new Json()
                .put("inputBytes", bytes())
                .put("parsedByNodes", parsedByNodes)
                .put("parsedByCoordinator", parsedHere);
    }

    private long bytes() {
        return pieces.stream().mapToLong(Piece::bytes).sum();
    }

    /** Has the next reading start afresh, as no node holds whole pieces any more. */
    void forget() {
        holders.clear();
    }

    /** Has those nodes hold all pieces between them. What they hold already stays, as far as that is fair. */
    void read(List<Holder> nodes) {
        inspect(nodes);
        while (true) {
            Set<Integer> kept = keepFairShares(nodes);
            Holder.all(
                    nodes,
                    node -> new Errand.Keep(kept.stream()
                            .filter(number -> node.equals(holders.get(number)))
                            .collect(Collectors.toSet())));
            Map<Integer, PieceReader.Outcome> outcomes = readOthers(nodes, kept);
            if (!stamps.stream().allMatch(stamp -> stamp.equals(FileStamp.of(stamp.path())))) {
                throw new InputFault(files.name() + " has changed during the fit; fit a copy that stays as it is");
            }
            if (accept(outcomes)) {
                return;
            }
        }
    }

    private void inspect(List<Holder> nodes) {
        readers.keySet().retainAll(nodes);
        List<Holder> fresh =
                nodes.stream().filter(node -> !readers.containsKey(node)).toList();
        List<List<String>> answers = Holder.all(fresh, node -> new Errand.Inspect(stamps));
        for (Holder node : fresh) {
            List<String> seen = answers.get(fresh.indexOf(node));
            boolean reads = !seen.isEmpty()
                    && IntStream.range(0, seen.size())
                            .allMatch(k -> seen.get(k).equals(FileStamp.SAME)
                                    || seen.get(k)
                                            .equals(hashes.join()
                                                    .get(stamps.get(k).path())));
            readers.put(node, reads);
            if (!reads) {
                news.accept("streaming its rows to the node " + node.name() + ", which does not read the file itself");
            }
        }
    }

    private Set<Integer> keepFairShares(List<Holder> nodes) {
        Map<Holder, Long> kept = new HashMap<>();
        long seen = 0;
        for (int number = 0; number < pieces.size(); number++) {
            Holder holder = holders.get(number);
            seen += pieces.get(number).bytes();
            if (holder != null && nodes.contains(holder) && kept.getOrDefault(holder, 0L) <= seen / nodes.size()) {
                kept.merge(holder, pieces.get(number).bytes(), Long::sum);
            } else {
                holders.remove(number);
            }
        }
        return Set.copyOf(holders.keySet());
    }

    /** Each other piece goes to the node that has least, unless it is so large that all must share it. */
    private Map<Integer, PieceReader.Outcome> readOthers(List<Holder> nodes, Set<Integer> kept) {
        long[] loads = new long[nodes.size()];
        holders.forEach((number, node) ->
                loads[nodes.indexOf(node)] += pieces.get(number).bytes());
        double most = 1.5 * (double) bytes() / nodes.size();
        Map<Holder, Map<Integer, Piece>> orders = new HashMap<>();
        Map<Integer, List<Holder>> streams = new TreeMap<>();
        IntStream.range(0, pieces.size())
                .filter(number -> !kept.contains(number))
                .forEach(number -> {
                    Piece piece = pieces.get(number);
                    int least = IntStream.range(0, loads.length)
                            .boxed()
                            .min(Comparator.comparingLong(k -> loads[k]))
                            .orElseThrow();
                    Holder node = nodes.get(least);
                    if ((double) piece.bytes() > most) {
                        if (piece.bytes() > 2 * SMALLEST_PIECE) {
                            news.accept("streaming " + piece.part().name()
                                    + " to all nodes, as it cannot be cut into fair shares");
                        }
                        streams.put(number, nodes);
                        return;
                    }
                    loads[least] += piece.bytes();
                    holders.put(number, node);
                    if (piece.part().isFile() && readers.getOrDefault(node, false)) {
                        orders.computeIfAbsent(node, unseen -> new HashMap<>()).put(number, piece);
                        parsedByNodes += piece.bytes();
                    } else {
                        streams.put(number, List.of(node));
                    }
                });
        List<CompletableFuture<Map<Integer, PieceReader.Outcome>>> reading = orders.entrySet().stream()
                .map(order -> order.getKey().send(new Errand.Read(reader, order.getValue())))
                .toList();
        Map<Integer, PieceReader.Outcome> outcomes = new TreeMap<>();
        streams.forEach((number, takers) -> outcomes.put(number, stream(number, takers)));
        Holder.join(reading).forEach(outcomes::putAll);
        return outcomes;
    }

    private PieceReader.Outcome stream(int number, List<Holder> takers) {
        Deque<CompletableFuture<Boolean>> underWay = new ArrayDeque<>();
        AtomicInteger chunks = new AtomicInteger();
        PieceReader.Outcome outcome = reader.read(pieces.get(number), files::open, 0, chunk -> {
            int next = chunks.getAndIncrement();
            underWay.add(takers.get((number + next) % takers.size())
                    .send(Errand.Take.of(reader, Errand.key(number, next), chunk)));
            if (underWay.size() > CREDIT * takers.size()) {
                underWay.remove().join();
            }
        });
        underWay.forEach(CompletableFuture::join);
        parsedHere += pieces.get(number).bytes();
        return outcome;
    }

    /** Throws the first fault, with its true line. False where a file must be read again, since it was cut badly. */
    private boolean accept(Map<Integer, PieceReader.Outcome> outcomes) {
        Map<Part, LineCount> lines = new LinkedHashMap<>();
        for (Map.Entry<Integer, PieceReader.Outcome> entry : outcomes.entrySet()) {
            Piece piece = pieces.get(entry.getKey());
            PieceReader.Outcome outcome = entry.getValue();
            LineCount before = lines.getOrDefault(piece.part(), LineCount.NONE);
            if (outcome.cut()) {
                news.accept(piece.part().name()
                        + " has a line break in quotes where it was cut, so it is read in one piece");
                pieces = pieces.stream()
                        .map(other -> other.part().equals(piece.part()) ? new Piece(piece.part(), null) : other)
                        .distinct()
                        .toList();
                forget();
                return false;
            } else if (outcome.failed()) {
                String placed = before.lines() == 0
                        ? ""
                        : reader.read(piece, files::open, before.lines(), chunk -> {})
                                .fault();
                throw new InputFault(placed.isEmpty() ? outcome.fault() : placed);
            }
            linesBefore.put(entry.getKey(), before.lines());
            lines.put(piece.part(), before.then(outcome.lines(), before.lines()));
        }
        if (!noted) {
            outcomes.forEach((number, outcome) -> source.note(pieces.get(number).part(), outcome.notices()));
            lines.forEach((part, count) -> source.note(part, count.notices()));
        }
        noted = true;
        return true;
    }
}
