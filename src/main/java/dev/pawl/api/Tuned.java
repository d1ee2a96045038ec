package dev.pawl.api;

import java.util.OptionalDouble;

/**
 * What a stream that tunes itself has chosen for one version, which is the certified optimum under these settings.
 *
 * @param halfLife in rows; empty where all rows of the window weigh alike, or where it has a half-life by time
 */
public record Tuned(double l1, double l2, OptionalDouble halfLife) {}
