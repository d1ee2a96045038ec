package dev.pawl.internal.path.wide;

import dev.pawl.api.Settings;
import dev.pawl.internal.kernel.ManyKernels;
import dev.pawl.internal.method.Move;
import dev.pawl.internal.path.PointRequest;
import dev.pawl.internal.path.PointResult;
import dev.pawl.internal.path.SharedRows;
import dev.pawl.internal.problem.loss.Losses;
import java.util.Arrays;
import java.util.List;
import java.util.Objects;
import java.util.Queue;
import java.util.function.Consumer;
import java.util.function.Function;
import java.util.function.Supplier;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/**
 * Coordinate descent on working sets. A round is each fold's solve on its own set, shared among the workers, and then
 * one pass over all columns, with the members in the SIMD lanes, for the columns that want to join.
 */
public final class DescentPath implements WideSolver {
    /** A pass keeps no column whose urge is below this share of l1, whatever the next point may want. */
    private static final double FARTHEST = 0.75;

    private final SharedRows shared;
    private final Settings settings;
    private final int workers;
    private final Queue<DescentMember.Bench> benches = new java.util.concurrent.ConcurrentLinkedQueue<>();
    private final DescentMember[] members;
    private final boolean[] unchecked;
    private final ManyKernels.Models slopes;
    private @Nullable FoldColumns columns;

    /** For each fold and range of columns, what its last pass found. */
    private final Candidates[][] near;

    private double lastL1;
    private int screens;

    /** A solver for that many workers. */
    public DescentPath(SharedRows shared, Settings settings, int workers) {
        this.shared = shared;
        this.settings = settings;
        this.workers = workers;
        this.members = new DescentMember[shared.folds().size()];
        this.unchecked = new boolean[members.length];
        this.slopes = FoldColumns.zeros(Math.toIntExact(shared.rows().count()), members.length);
        this.near = new Candidates[members.length][4 * workers];
        for (Candidates[] own : near) {
            Arrays.setAll(own, range -> new Candidates());
        }
    }

    /** The heap that a path down the columns takes. */
    public static double bytes(SharedRows shared) {
        return FoldColumns.bytes(shared);
    }

    @Override
    public Move prepare(Supplier<Move> then) {
        return FoldColumns.prepare(shared, settings, 4 * workers, made -> {
            columns = made;
            Arrays.setAll(members, k -> new DescentMember(made, k, settings));
            return then.get();
        });
    }

    @Override
    public Move solve(PointRequest aim, Function<PointResult, Move> then) {
        int count = aim.folds(shared.folds());
        double l1 = aim.settings().l1();
        // The strong rule: a gradient is unlikely to move faster than the penalty does.
        double least = l1
                * (aim.approach() == PointRequest.Approach.ONWARDS
                        ? Math.min(1, Math.max(FARTHEST, 2 * l1 / lastL1 - 1))
                        : 1);
        lastL1 = l1;
        Supplier<Move> finish = () -> then.apply(new PointResult(
                Arrays.stream(members, 0, count).map(DescentMember::report).toList(), members[0].model()));
        return Move.share(
                count,
                k -> onBench(bench -> {
                    members[k].aim(aim, List.of(near[k]), bench);
                    improve(k, bench);
                }),
                () -> check(least, finish));
    }

    @Override
    public double passes() {
        return screens / 2.0 + members[0].passes();
    }

    private void onBench(Consumer<DescentMember.Bench> job) {
        DescentMember.Bench bench = benches.poll();
        bench = bench != null ? bench : DescentMember.Bench.of(Objects.requireNonNull(columns), Losses.of(settings));
        job.accept(bench);
        benches.add(bench);
    }

    private void improve(int k, DescentMember.Bench bench) {
        unchecked[k] = members[k].improve(bench);
        if (unchecked[k]) {
            slopes.put(k, bench.rows().slopes, bench.pulls().length);
        }
    }

    private Move check(double least, Supplier<Move> finish) {
        int[] waiting =
                IntStream.range(0, members.length).filter(k -> unchecked[k]).toArray();
        if (waiting.length == 0) {
            return finish.get();
        }
        screens++;
        return Move.share(
                near[0].length,
                range -> screen(range, waiting, least),
                () -> Move.share(
                        waiting.length,
                        w -> {
                            int k = waiting[w];
                            unchecked[k] = false;
                            if (members[k].review(List.of(near[k]))) {
                                onBench(bench -> improve(k, bench));
                            }
                        },
                        () -> check(least, finish)));
    }

    /** Finds, in one range, the columns whose gradient is or may be above the least, for each of those members. */
    private void screen(int range, int[] waiting, double least) {
        FoldColumns data = Objects.requireNonNull(columns);
        Screen screen = new Screen(data, waiting, least);
        for (int w = 0; w < waiting.length; w++) {
            near[waiting[w]][range] = screen.found[w];
        }
        for (int j = data.start(range); j < data.start(range + 1); j++) {
            screen.look(j);
        }
    }

    private final class Screen {
        final Candidates[] found;
        private final FoldColumns data;
        private final int[] waiting;

        private final double least;
        private final double[] products;
        private final double[] scratch;
        private final double[] plain;
        private final double[] doubts;
        private final double[] perWeight;

        Screen(FoldColumns data, int[] waiting, double least) {
            this.data = data;
            this.waiting = waiting;
            this.least = least;
            found = new Candidates[waiting.length];
            products = new double[data.lanes];
            scratch = new double[data.lanes];
            plain = new double[waiting.length];
            doubts = new double[waiting.length];
            perWeight = new double[waiting.length];
            for (int w = 0; w < waiting.length; w++) {
                found[w] = new Candidates();
                plain[w] = members[waiting[w]].slope();
                doubts[w] = members[waiting[w]].gradientError();
                perWeight[w] = 1 / data.rows.totals[waiting[w]];
            }
        }

        void look(int j) {
            data.dot(j, slopes, products, scratch);
            int first = j * data.lanes;
            for (int w = 0; w < waiting.length; w++) {
                int k = waiting[w];
                double spread = data.spreads[first + k];
                double size =
                        Math.abs(products[k] - data.centres[first + k] * plain[w]) * perWeight[w] + doubts[w] * spread;
                double unit = data.unit(j, k);
                if (size > least * unit && spread > 0) {
                    found[w].add(j, size / unit);
                }
            }
        }
    }
}
