package dev.pawl.api;

import java.util.concurrent.CompletionStage;

/** A cross-validation that is under way. */
public interface CrossValidation {
    /** The result, once the path is done and the model is refitted. */
    CompletionStage<CvResult> result();

    /** The share of the path that is done, from 0 to 1. */
    double progress();

    /** Ends the path, chooses among the points so far, and gives the refit a moment to finish. */
    void cancel();
}
