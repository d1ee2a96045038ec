package dev.pawl.internal.online.tuning;

import dev.pawl.api.Tuned;

/**
 * What the tuner chose, and why.
 *
 * @param scores each candidate's recent loss, from which a tuner goes on after a restart
 */
public record Choice(Tuned tuned, double[] scores) {}
