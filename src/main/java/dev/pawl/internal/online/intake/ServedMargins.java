package dev.pawl.internal.online.intake;

import dev.pawl.internal.model.Labels;
import dev.pawl.internal.model.Scorer;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * The prediction that was served for a row before its target came.
 *
 * @param labels those of the version that made it
 * @param margins one, or one for each class; none where there was no version yet
 */
public record ServedMargins(List<String> labels, double[] margins) {
    /** Stands for a class that the version did not know. */
    private static final double IMPOSSIBLE = -1e9;

    /**
     * Rows that a model has scored, with the margins that were served in place of its own. A row counts for nothing
     * where those say nothing of its label.
     */
    public static Scorer.Scored inPlaceOf(Scorer.Scored scored, @Nullable Labels known, List<ServedMargins> served) {
        int classes = scored.classes();
        List<String> names = known == null ? List.of() : known.names();
        double[] margins = new double[scored.margins().length];
        double[] targets = scored.rows().targets().clone();
        for (int row = 0; row < targets.length; row++) {
            ServedMargins own = served.get(row);
            boolean counts = classes == 1
                    ? own.margins.length == 1 && own.labels.equals(names)
                    : !Double.isNaN(targets[row]) && own.labels.contains(names.get((int) targets[row]));
            targets[row] = counts ? targets[row] : Double.NaN;
            for (int label = 0; counts && label < classes; label++) {
                int place = own.labels.equals(names) ? label : own.labels.indexOf(names.get(label));
                margins[row * classes + label] = place < 0 ? IMPOSSIBLE : own.margins[place];
            }
        }
        return new Scorer.Scored(scored.rows().with(targets, scored.rows().weights()), margins);
    }
}
