package dev.pawl.api;

import java.util.Optional;

/**
 * What a model says of one row.
 *
 * @param value the predicted target; under the logistic loss, the probability of the positive label
 * @param label under the logistic loss, the likelier of the user's two labels
 */
public record Prediction(double value, Optional<String> label) {}
