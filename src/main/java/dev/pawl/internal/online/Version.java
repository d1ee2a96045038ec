package dev.pawl.internal.online;

import dev.pawl.api.ModelVersion;
import dev.pawl.api.Tuned;
import dev.pawl.internal.model.FittedModel;
import dev.pawl.internal.online.tuning.Choice;
import java.util.Map;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/**
 * The one implementation of {@link ModelVersion}.
 *
 * @param largest the coefficients that move the prediction most, per deviation of their columns
 * @param revision of the definition under which it was fitted
 * @param choice where the stream tunes itself
 */
public record Version(
        long version,
        long firstRow,
        long lastRow,
        FittedModel model,
        RunningError error,
        RecentError.Figures recent,
        Map<String, Double> largest,
        long revision,
        @Nullable Choice choice)
        implements ModelVersion {
    /** How many coefficients count as the largest. */
    public static final int LARGEST = 14;

    /** A model of other rows, as the first version of a stream. */
    public static Version first(FittedModel model) {
        return new Version(1, 0, 0, model, RunningError.NONE, RecentError.Figures.NONE, Map.of(), 0, null);
    }

    @Override
    public Optional<Tuned> tuned() {
        return Optional.ofNullable(choice).map(Choice::tuned);
    }

    @Override
    public long scoredRows() {
        return error.rows();
    }

    @Override
    public Map<String, Double> runningError() {
        return error.measures(model.function());
    }

    @Override
    public String toString() {
        return "version " + version + " of rows " + firstRow + " to " + lastRow + ": " + model;
    }
}
