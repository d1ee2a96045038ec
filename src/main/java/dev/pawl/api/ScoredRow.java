package dev.pawl.api;

/**
 * A row with its prediction.
 *
 * @param version of the model that made it
 */
public record ScoredRow(Row row, Prediction prediction, long version) {}
