package dev.pawl.internal.shard.step;

import dev.pawl.internal.problem.Problem;
import dev.pawl.internal.shard.Anchor;

/**
 * What a worker needs for all its blocks of one epoch.
 *
 * @param gradient of the mean loss at the anchor
 * @param curvature the mean second derivative of the loss there
 * @param step in units of 1/L
 * @param momentum 1 − σ
 * @param saga whether steps update the table, as SAGA does, or leave it, as SVRG does
 * @param lazy whether the problem is in the {@link Problem.Frame#WIDE} frame, and is stepped through lazily
 */
public record EpochPlan(
        Anchor anchor, double[] gradient, double curvature, double step, double momentum, boolean saga, boolean lazy) {}
