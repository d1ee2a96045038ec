package dev.pawl.internal.online.window;

import dev.pawl.api.Settings;
import dev.pawl.internal.data.Block;
import dev.pawl.internal.data.CodedBlock;
import dev.pawl.internal.data.Codes;
import dev.pawl.internal.data.LevelCounts;
import dev.pawl.internal.data.Moments;
import dev.pawl.internal.data.Rows;
import dev.pawl.internal.data.Slice;
import dev.pawl.internal.engine.Engine;
import dev.pawl.internal.engine.Launcher;
import dev.pawl.internal.engine.Running;
import dev.pawl.internal.method.HeadStart;
import dev.pawl.internal.method.Shortcut;
import dev.pawl.internal.method.Tuning;
import dev.pawl.internal.plan.Plan;
import dev.pawl.internal.problem.LinearModel;
import dev.pawl.internal.shard.Shard;
import java.util.ArrayList;
import java.util.IdentityHashMap;
import java.util.List;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * The solver of one window, which outlives a refit. It has the last solution, from which the next run starts. On rows
 * of many levels each worker keeps its share of every block, with the counts of its levels, so a refit deals and
 * measures only the blocks that have come or gone.
 */
public final class WindowSolver implements Launcher {
    /** Measuring fewer rows than this afresh takes no time. */
    private static final int FEWEST_ROWS = 20_000;

    private final Engine engine;
    private final Shortcut diagonal = new Shortcut();
    private @Nullable LinearModel last;
    private @Nullable Features lastFeatures;

    /** The blocks that the workers hold, by their codes. */
    private final IdentityHashMap<Codes, Dealt> held = new IdentityHashMap<>();

    private List<LevelCounts> counts = List.of();
    private int width;
    private int turn;

    /** A block of which each worker has a stretch, beginning with the worker whose turn it was. */
    private record Dealt(Block block, int turn) {
        List<Slice> of(int worker, int workers) {
            List<Slice> all = new Rows(List.of(block), block.width()).slices();
            int part = Math.floorMod(worker + turn, workers);
            return all.subList(part * all.size() / workers, (part + 1) * all.size() / workers);
        }
    }

    public WindowSolver(Engine engine) {
        this.engine = engine;
    }

    /** Has the next run start from a model of those features, or cold where there is none. */
    public void remember(@Nullable LinearModel solution, Features features) {
        last = solution;
        lastFeatures = features;
    }

    /** The last solution in those features; null where there is none to start from. */
    public @Nullable LinearModel warm(Features features) {
        return last == null || lastFeatures == null ? null : new Carrier(lastFeatures, features).carry(last);
    }

    @Override
    public Tuning tuning() {
        return engine.tuning();
    }

    @Override
    public Running start(Rows rows, Settings settings, HeadStart headStart) {
        long coded = rows.blocks().stream()
                .filter(LevelCounts::suit)
                .mapToLong(Block::rows)
                .sum();
        int workers = Plan.workers(settings, rows, Runtime.getRuntime().availableProcessors());
        if (coded < (long) FEWEST_ROWS * workers || settings.unitRows() || headStart.statistics() != null) {
            held.clear();
            counts = List.of();
            return engine.start(rows, settings, headStart.with(null, diagonal));
        }
        List<Shard> shards = follow(rows, workers);
        Moments moments = IntStream.range(0, workers)
                .parallel()
                .mapToObj(worker -> shards.get(worker)
                        .remember(counts.get(worker).moments(shards.get(worker).slices())))
                .reduce(Moments::plus)
                .orElseThrow();
        return engine.start(rows, shards, settings, headStart.with(moments, diagonal));
    }

    /** Drops the blocks that have gone and takes those that have come, and gives each worker's rows. */
    private List<Shard> follow(Rows rows, int workers) {
        IdentityHashMap<Codes, Dealt> kept = new IdentityHashMap<>();
        rows.blocks().stream()
                .filter(LevelCounts::suit)
                .map(WindowSolver::codes)
                .filter(held::containsKey)
                .forEach(codes -> kept.put(codes, held.remove(codes)));
        if (kept.isEmpty() || rows.width() != width || counts.size() != workers) {
            width = rows.width();
            counts =
                    Stream.generate(() -> new LevelCounts(width)).limit(workers).toList();
            kept.clear();
            held.clear();
        }
        List<Dealt> gone = List.copyOf(held.values());
        List<Dealt> come = new ArrayList<>();
        List<Dealt> all = new ArrayList<>();
        held.clear();
        for (Block block : rows.blocks()) {
            Dealt known = LevelCounts.suit(block) ? kept.get(codes(block)) : null;
            Dealt dealt = new Dealt(block, known == null ? turn++ : known.turn());
            all.add(dealt);
            if (LevelCounts.suit(block)) {
                held.put(codes(block), dealt);
                come.addAll(known == null ? List.of(dealt) : List.of());
            }
        }
        return IntStream.range(0, workers)
                .parallel()
                .mapToObj(worker -> {
                    gone.forEach(dealt -> dealt.of(worker, workers).forEach(counts.get(worker)::remove));
                    come.forEach(dealt -> dealt.of(worker, workers).forEach(counts.get(worker)::add));
                    return new Shard(
                            all.stream()
                                    .flatMap(dealt -> dealt.of(worker, workers).stream())
                                    .toList(),
                            width);
                })
                .toList();
    }

    private static Codes codes(Block block) {
        return ((CodedBlock) block).codes();
    }
}
