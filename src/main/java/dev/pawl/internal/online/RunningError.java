package dev.pawl.internal.online;

import dev.pawl.api.Loss;
import dev.pawl.internal.model.Quality;
import dev.pawl.internal.model.Scorer;
import java.util.Iterator;
import java.util.LinkedHashMap;
import java.util.Map;

/**
 * The error of a stream's rows, each scored before it was learnt from, and all counting alike.
 *
 * @param loss the sum of squared errors, or of log losses
 * @param plain the sum of absolute errors, or the number of right labels
 */
public record RunningError(long rows, double loss, double plain) {
    /** Before the first row. */
    public static final RunningError NONE = new RunningError(0, 0, 0);

    RunningError plus(Scorer.Scored scored, Loss kind) {
        Quality quality = new Quality(kind, false);
        quality.add(new Scorer.Scored(scored.rows().with(scored.rows().targets(), null), scored.margins()));
        if (quality.rows() == 0) {
            return this;
        }
        Iterator<Double> measures = quality.measures().values().iterator();
        double first = measures.next();
        double mean = kind == Loss.SQUARED ? first * first : first;
        return new RunningError(
                rows + quality.rows(),
                Math.min(loss + mean * quality.rows(), Double.MAX_VALUE),
                Math.min(plain + measures.next() * quality.rows(), Double.MAX_VALUE));
    }

    /** The measures by name. */
    public Map<String, Double> measures(Loss kind) {
        Map<String, Double> measures = new LinkedHashMap<>();
        measures.put(
                kind == Loss.SQUARED ? "rmse" : "logLoss", kind == Loss.SQUARED ? Math.sqrt(loss / rows) : loss / rows);
        measures.put(kind == Loss.SQUARED ? "mae" : "accuracy", plain / rows);
        return measures;
    }
}
