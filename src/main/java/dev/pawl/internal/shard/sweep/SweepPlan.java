package dev.pawl.internal.shard.sweep;

import dev.pawl.internal.problem.Scaling;
import dev.pawl.internal.shard.Anchor;

/**
 * What a worker needs for all its blocks of one sweep. It needs no earlier task.
 *
 * @param anchor the snapshot. Its line has a margin for each class of each model.
 * @param models one, or one for each fold
 * @param learnt for each fold, by how much it multiplies the weights of each part; empty for a lone model
 * @param step in units of 1/L
 * @param length the steps, in units of the rows
 * @param saga whether steps update the table, as SAGA does, or leave it, as SVRG does
 */
public record SweepPlan(
        Anchor anchor, Layout layout, ProxTerms[] models, double[][] learnt, double step, double length, boolean saga) {

    /**
     * How the workers' rows become those that the steps see.
     *
     * @param marked the features whose missing cells have marker columns
     * @param fills what the steps take those cells to be. Only the passes need each fold's own.
     */
    public record Layout(Scaling scaling, int[] marked, double[] fills) {
        /** The layout of rows without markers. */
        public Layout(Scaling scaling) {
            this(scaling, new int[0], new double[0]);
        }
    }

    /** The margins of a row. */
    int margins() {
        return anchor.linear().classes();
    }
}
