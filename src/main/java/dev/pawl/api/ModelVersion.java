package dev.pawl.api;

import java.util.Map;
import java.util.Optional;

/** The certified optimum of one window of a stream. Rows count from 1. */
public interface ModelVersion {
    /** Counts from 1. */
    long version();

    /** The first row of the window. */
    long firstRow();

    /** The last row of the window. */
    long lastRow();

    /** What a batch fit of those rows gives, to within the gap. */
    Model model();

    /** The rows so far that were scored by an earlier version before they were learnt from. */
    long scoredRows();

    /**
     * The error over those rows: {@code rmse} and {@code mae}, or {@code logLoss} and {@code accuracy}; NaN at first.
     */
    Map<String, Double> runningError();

    /** Where the stream tunes itself, the penalty and the half-life of this version. */
    default Optional<Tuned> tuned() {
        return Optional.empty();
    }
}
