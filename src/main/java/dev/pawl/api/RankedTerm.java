package dev.pawl.api;

import java.util.List;

/**
 * A term of a model, and how much it matters.
 *
 * @param kind line, curve, levels, words or pair
 * @param columns one or two, where a part of a date is named as in {@code when.hour}
 * @param importance the standard deviation of its effect on the margin, over the training rows
 */
public record RankedTerm(String kind, List<String> columns, double importance) {}
