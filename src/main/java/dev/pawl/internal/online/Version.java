package dev.pawl.internal.online;

import dev.pawl.api.ModelVersion;
import dev.pawl.internal.model.FittedModel;
import java.util.Map;

/**
 * The one implementation of {@link ModelVersion}.
 *
 * @param spreads the deviation of each column over the window
 */
public record Version(
        long version, long firstRow, long lastRow, FittedModel model, RunningError error, double[] spreads)
        implements ModelVersion {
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
