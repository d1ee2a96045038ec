package dev.pawl.internal.online;

import dev.pawl.internal.model.Quality;
import dev.pawl.internal.model.Scorer;
import dev.pawl.internal.problem.loss.LossFunction;
import dev.pawl.internal.problem.loss.Measure;
import java.util.LinkedHashMap;
import java.util.Map;

/**
 * The error of a stream's rows, each scored before it was learnt from, and all counting alike.
 *
 * @param loss the sum of the loss's first measure, squared where that is a root
 * @param plain the sum of its second
 */
public record RunningError(long rows, double loss, double plain) {
    /** Before the first row. */
    public static final RunningError NONE = new RunningError(0, 0, 0);

    RunningError plus(Scorer.Scored scored, LossFunction kind) {
        Quality quality = new Quality(kind, false);
        quality.add(new Scorer.Scored(scored.rows().with(scored.rows().targets(), null), scored.margins()));
        if (quality.rows() == 0) {
            return this;
        }
        Measure main = kind.measures().get(0);
        double mean = main == Measure.RMSE ? quality.of(main) * quality.of(main) : quality.of(main);
        return new RunningError(
                rows + quality.rows(),
                Math.min(loss + mean * quality.rows(), Double.MAX_VALUE),
                Math.min(plain + quality.of(kind.measures().get(1)) * quality.rows(), Double.MAX_VALUE));
    }

    /** The measures by name. */
    public Map<String, Double> measures(LossFunction kind) {
        Measure main = kind.measures().get(0);
        Map<String, Double> measures = new LinkedHashMap<>();
        measures.put(main.field(), main == Measure.RMSE ? Math.sqrt(loss / rows) : loss / rows);
        measures.put(kind.measures().get(1).field(), plain / rows);
        return measures;
    }
}
