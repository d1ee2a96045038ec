package dev.pawl.internal.search;

import dev.pawl.api.Settings;
import dev.pawl.internal.data.Block;
import dev.pawl.internal.data.Multiplier;
import dev.pawl.internal.data.Rows;
import dev.pawl.internal.data.Slice;
import dev.pawl.internal.engine.Engine;
import dev.pawl.internal.engine.Running;
import dev.pawl.internal.fit.Fitting;
import dev.pawl.internal.fit.ModelOrigin;
import dev.pawl.internal.kernel.Vectors;
import dev.pawl.internal.method.HeadStart;
import dev.pawl.internal.method.Solution;
import dev.pawl.internal.problem.LinearModel;
import dev.pawl.internal.problem.Standardising;
import dev.pawl.internal.problem.loss.LossFunction;
import dev.pawl.internal.problem.loss.Losses;
import dev.pawl.internal.shard.Anchor;
import dev.pawl.internal.shard.RowLosses;
import dev.pawl.internal.terms.Observations;
import dev.pawl.internal.terms.TermSource;
import dev.pawl.internal.terms.Terms;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.CancellationException;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/** Fits terms on splits of a sample. Each is an ordinary fit on the actors, for which it waits. */
final class Trials {
    /** The estimate that it serves is far noisier than what this gap leaves. */
    private static final double PROBE_TOL = 0.3;

    private final Engine engine;
    private final TermSource source;
    private final ModelOrigin origin;
    private final Settings settings;
    private final Observations rows;
    private final CompletableFuture<Boolean> cancelled;
    private final AtomicInteger count = new AtomicInteger();

    /** @param rows the source's sample, with its targets as the engine takes them */
    Trials(
            Engine engine,
            TermSource source,
            ModelOrigin origin,
            Settings settings,
            Observations rows,
            CompletableFuture<Boolean> cancelled) {
        this.engine = engine;
        this.source = source;
        this.origin = origin;
        this.settings = settings;
        this.rows = rows;
        this.cancelled = cancelled;
    }

    TermSource source() {
        return source;
    }

    Observations rows() {
        return rows;
    }

    LossFunction loss() {
        return Losses.of(settings);
    }

    /** The trials so far. */
    int count() {
        return count.get();
    }

    /** Other terms or penalties on the splits of an earlier trial. */
    Trial after(Trial earlier, Terms terms, double strength) {
        return on(earlier.fits().stream().map(Trial.Fit::split).toList(), terms, strength, earlier);
    }

    /** Fits the splits side by side, each from an earlier trial's model if there is one. */
    Trial on(List<Split> splits, Terms terms, double strength, @Nullable Trial earlier) {
        int cores = settings.workers().orElse(Runtime.getRuntime().availableProcessors());
        ModelOrigin shaped = origin.under(terms, source);
        List<Running> runs = new ArrayList<>();
        List<CompletableFuture<Trial.Fit>> fits = new ArrayList<>();
        for (Split split : splits) {
            Trial.Fit before = earlier == null
                    ? null
                    : earlier.fits().get(fits.size() % earlier.fits().size());
            boolean same = earlier != null
                    && before != null
                    && before.split().equals(split)
                    && earlier.terms().list().equals(terms.list());
            List<Block> blocks = before != null && same
                    ? List.of(before.learnt(), before.judged())
                    : List.of(split.learnt(), split.judged()).parallelStream()
                            .map(chosen -> terms.encode(rows, chosen))
                            .toList();
            Settings ofSplit = settings.toBuilder()
                    .l2(strength / weight(blocks.get(0)))
                    .workers(Math.max(1, cores / splits.size()))
                    .build();
            LinearModel start = earlier == null || before == null
                    ? null
                    : terms.adopt(earlier.terms(), before.solution().linear());
            Running run = Fitting.solve(
                    engine,
                    new Rows(List.of(blocks.get(0)), terms.width()),
                    shaped.resolved(ofSplit),
                    shaped,
                    new HeadStart(start, null),
                    "a fold");
            runs.add(run);
            fits.add(run.solution().thenApply(found -> new Trial.Fit(split, blocks.get(0), blocks.get(1), found)));
        }
        await(runs);
        count.incrementAndGet();
        List<Trial.Fit> done = fits.stream().map(CompletableFuture::join).toList();
        return new Trial(
                terms,
                strength,
                done,
                HeldOut.joined(done.stream().map(fit -> judge(fit, terms)).toList()));
    }

    private void await(List<Running> runs) {
        CompletableFuture<?>[] solutions = runs.stream().map(Running::solution).toArray(CompletableFuture<?>[]::new);
        CompletableFuture.anyOf(CompletableFuture.allOf(solutions), cancelled).join();
        if (cancelled.isDone()) {
            runs.forEach(run -> run.cancel().run());
            throw new CancellationException();
        }
    }

    /**
     * The coefficients that a trial's ridge finds in rows of that weight whose targets are the margins of some others.
     */
    double[] recovered(Trial trial, Block rows, double[] weights, double[] x) {
        Terms terms = trial.terms();
        double[] margins = new double[rows.rows()];
        new Multiplier(x).margins(new Slice(rows, 0, rows.rows()), 0, margins);
        Settings.Builder ridge =
                Settings.builder().l2(trial.strength() / Vectors.sum(weights)).tol(PROBE_TOL);
        settings.workers().ifPresent(ridge::workers);
        Running run = engine.start(
                new Rows(List.of(rows.with(margins, weights, null)), terms.width()),
                Standardising.withUnits(ridge.build(), terms.units(false)),
                HeadStart.NONE);
        await(List.of(run));
        return run.solution().join().linear().coefficients();
    }

    static double weight(Block block) {
        return IntStream.range(0, block.rows()).mapToDouble(block::weight).sum();
    }

    /** A solution as a pass takes it. */
    Anchor anchor(Solution solution, Terms terms) {
        return new Anchor(1, loss(), solution.linear().padded(terms.width()), 0);
    }

    private HeldOut judge(Trial.Fit fit, Terms terms) {
        Block block = fit.judged();
        RowLosses ofRows = RowLosses.at(anchor(fit.solution(), terms));
        double[] losses = new double[block.rows()];
        for (Slice slice : new Rows(List.of(block), terms.width()).slices()) {
            ofRows.evaluate(slice);
            for (int i = 0; i < slice.count(); i++) {
                losses[slice.from() + i] = block.weight(slice.from() + i) > 0 ? ofRows.value(i) : 0;
            }
        }
        return new HeldOut(
                losses,
                IntStream.range(0, block.rows()).mapToDouble(block::weight).toArray());
    }
}
