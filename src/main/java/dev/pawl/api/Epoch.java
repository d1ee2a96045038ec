package dev.pawl.api;

import java.util.OptionalDouble;

/**
 * One record of a fit's trace: the state of the best model after an epoch.
 *
 * @param epoch counts from 0, the starting point
 * @param passes rows read so far over the number of rows, set-up included
 * @param seconds since the fit began
 * @param objective F, which never rises along a trace
 * @param gap an upper bound on F − F*; empty where there is no penalty
 * @param theta the mean sufficient-decrease coefficient of the epoch, and 1 where none was applied
 */
public record Epoch(int epoch, double passes, double seconds, double objective, OptionalDouble gap, double theta) {}
