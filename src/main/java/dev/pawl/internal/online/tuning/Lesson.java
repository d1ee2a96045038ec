package dev.pawl.internal.online.tuning;

import dev.pawl.api.Settings;
import dev.pawl.internal.data.Block;
import dev.pawl.internal.data.BlockBuilder;
import dev.pawl.internal.data.RowCopier;
import dev.pawl.internal.data.Rows;
import dev.pawl.internal.data.Slice;
import dev.pawl.internal.kernel.Vectors;
import dev.pawl.internal.method.HeadStart;
import dev.pawl.internal.method.InlineRunner;
import dev.pawl.internal.method.Tuning;
import dev.pawl.internal.online.window.Decay;
import dev.pawl.internal.online.window.WindowProblem;
import dev.pawl.internal.plan.FitRuns;
import dev.pawl.internal.problem.LinearModel;
import dev.pawl.internal.problem.loss.LossFunction;
import dev.pawl.internal.problem.loss.Losses;
import dev.pawl.internal.shard.Anchor;
import dev.pawl.internal.shard.RowLosses;
import dev.pawl.internal.shard.Shard;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/**
 * What a tuner's candidates learn from, and are judged on. They need no certificate, and run on the tuner's own thread.
 *
 * @param checkpoint throws once the stream has ended
 */
record Lesson(NumberedRows rows, LossFunction loss, int classes, Tuning tuning, Runnable checkpoint) {
    /** Rows older than this many half-lives hold under 1% of the weight. */
    private static final int REACH = 7;

    /** That of a window, whose rows are weighted so. */
    static Lesson of(WindowProblem problem, Decay given, Tuning tuning, Runnable checkpoint) {
        return new Lesson(
                new NumberedRows(
                        problem.rows(given),
                        problem.window().lastRow(),
                        problem.resolved().unitRows()),
                Losses.of(problem.resolved()),
                problem.origin().classes(),
                tuning,
                checkpoint);
    }

    /** The rows up to that one which count under a decay. */
    long reach(long last, Decay decay) {
        return (long) Math.min((double) (last - rows.first() + 1), Math.ceil(REACH * decay.halfLife()));
    }

    /** Those rows with their weights, thinned to about that many stored numbers. */
    Rows sample(long last, Decay decay, long numbers) {
        return withEveryTarget(rows.sample(last + 1 - reach(last, decay), last, decay, numbers));
    }

    /**
     * A short memory may hold one label only, or no count above 0, and then the intercept has no optimum. So the newest
     * row comes once more with each target, at next to no weight.
     */
    private Rows withEveryTarget(Rows sample) {
        if (loss.isOfResidual()) {
            return sample;
        }
        double[] targets = loss.hasClasses()
                ? IntStream.range(0, classes).asDoubleStream().toArray()
                : loss.hasLabels() ? new double[] {-1, 1} : new double[] {rows.meanTarget()};
        Block newest = sample.blocks().get(sample.blocks().size() - 1);
        RowCopier copier = RowCopier.of(newest);
        BlockBuilder copies = new BlockBuilder();
        Arrays.stream(targets).forEach(target -> copier.copy(newest, newest.rows() - 1, copies));
        List<Block> blocks = new ArrayList<>(sample.blocks());
        blocks.add(copies.build()
                .with(
                        targets,
                        Vectors.filled(
                                targets.length, 0.01 * Math.max(newest.weight(0), newest.weight(newest.rows() - 1)))));
        return new Rows(blocks, sample.width());
    }

    /** A candidate's settings, with that tolerance and that budget. */
    static Settings loose(Settings candidate, double tol, int passes) {
        return candidate.toBuilder()
                .tol(tol)
                .unitRows(false)
                .standardErrors(false)
                .maxPasses(passes)
                .build();
    }

    LinearModel fit(Rows sample, Settings loose, @Nullable LinearModel warm) {
        checkpoint.run();
        return new InlineRunner(List.of(new Shard(sample.slices(), sample.width())))
                .run(
                        FitRuns.of(loose, tuning, sample, 1, new HeadStart(warm, null), epoch -> {}),
                        pass -> checkpoint.run())
                .linear();
    }

    /** Each row's weighted loss under a model. */
    double[] losses(Rows judged, LinearModel model) {
        RowLosses found = RowLosses.at(new Anchor(1, loss, model.padded(judged.width()), 0));
        double[] losses = new double[Math.toIntExact(judged.count())];
        int at = 0;
        for (Slice slice : judged.slices()) {
            found.evaluate(slice);
            for (int i = 0; i < slice.count(); i++) {
                double weight = slice.block().weight(slice.from() + i);
                losses[at++] = weight == 0 ? 0 : weight * found.value(i);
            }
        }
        return losses;
    }
}
