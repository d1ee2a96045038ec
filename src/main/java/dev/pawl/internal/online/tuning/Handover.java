package dev.pawl.internal.online.tuning;

import dev.pawl.api.Settings;
import dev.pawl.internal.input.schema.Encoder;
import dev.pawl.internal.input.text.Chunk;
import dev.pawl.internal.kernel.Vectors;
import dev.pawl.internal.method.Tuning;
import dev.pawl.internal.model.FittedModel;
import dev.pawl.internal.model.Scorer;
import dev.pawl.internal.online.window.Decay;
import dev.pawl.internal.online.window.WindowProblem;
import java.util.PrimitiveIterator;
import java.util.stream.IntStream;

/**
 * When a stream's own versions are fit to take over from a model of other rows. The optimum of the first few rows is
 * far worse than a model of thousands.
 */
public final class Handover {
    /** Fewer rows than this decide nothing, and one in so many of them judges. */
    private static final int FEWEST_ROWS = 200;

    private static final int ROWS_PER_JUDGE = 5;

    /** The judged model lacks the newest rows, and goes on improving, so it may lose by this factor. */
    private static final double ALLOWANCE = 1.1;

    private Handover() {}

    /**
     * Whether the window is full, has half as many rows as the model had, or predicts its newest rows about as well
     * from the others.
     *
     * @param settings of the next version, as the engine takes them
     */
    public static boolean isDue(
            FittedModel incumbent, WindowProblem problem, Settings settings, Tuning tuning, Runnable checkpoint) {
        long rows = problem.window().rowsAfter(0);
        if (problem.isFull() || 2 * rows >= incumbent.provenance().rows()) {
            return true;
        } else if (rows < FEWEST_ROWS) {
            return false;
        }
        Lesson lesson = Lesson.of(problem, problem.decay(), tuning, checkpoint);
        HoldOut newest = new HoldOut(lesson, rows / ROWS_PER_JUDGE);
        double own = Vectors.sum(newest.losses(newest.fit(weight -> settings, Decay.NONE, null)));
        PrimitiveIterator.OfDouble weights = newest.judges.blocks().stream()
                .flatMapToDouble(block -> IntStream.range(0, block.rows()).mapToDouble(block::weight))
                .iterator();
        Scorer scorer = new Scorer(incumbent, Encoder.Purpose.SCORE);
        double theirs = 0;
        for (Chunk chunk : problem.window().newest(newest.judges.count())) {
            Scorer.Scored scored = scorer.score(chunk);
            for (int row = 0; row < chunk.rows(); row++) {
                // A label that the model does not know is the worst of errors.
                double weight = weights.nextDouble();
                theirs += weight == 0
                        ? 0
                        : Double.isNaN(scored.rows().targets()[row])
                                ? Double.POSITIVE_INFINITY
                                : weight * scored.loss(row, lesson.loss());
            }
        }
        return own <= ALLOWANCE * theirs;
    }
}
