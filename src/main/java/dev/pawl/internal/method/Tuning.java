package dev.pawl.internal.method;

/**
 * The engine's constants; {@code reference.conf} gives and explains them.
 *
 * @param stalenessPerWorker merges by others, for each worker, after which a block or a θ is too stale
 * @param blockWork about how many numbers a block of steps touches
 * @param history the directions that the subspace step searches
 * @param gramColumns the most columns of a Gram matrix
 */
public record Tuning(int stalenessPerWorker, int blockWork, int history, int gramColumns) {}
