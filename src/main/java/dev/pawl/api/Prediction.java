package dev.pawl.api;

import java.util.Optional;

/**
 * What a model says of one row.
 *
 * @param value the predicted target; under the logistic loss, the probability of the positive label, and under the
 *     multinomial that of the likeliest
 * @param label where there are labels, the likeliest
 */
public record Prediction(double value, Optional<String> label) {}
