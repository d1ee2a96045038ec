package dev.pawl.internal.path;

import java.util.List;
import java.util.function.IntToDoubleFunction;
import java.util.stream.IntStream;

/**
 * A penalty that has been solved, and what that proves of the penalties up to a weaker one.
 *
 * <p>Along a path F(x) = loss(x) + λ·R(x). Its least value is concave in λ, so it lies above the chord between two
 * certified lower bounds. F is convex in x, so a mix of the two answers lies below the same mix of their values. With
 * the shares 1 − t and t that mix has a gap of at most (1 − t)·gap₁ + t·gap₂ + t(1 − t)(λ₁ − λ₂)(R₂ − R₁).
 *
 * @param strength λ
 */
record Knot(double strength, List<PointResult.Fold> folds) {
    /** The t of a strength. */
    double share(Knot weaker, double between) {
        return Math.max(0, Math.min(1, (strength - between) / (strength - weaker.strength)));
    }

    /** The least that a fold's objective can be at that share. */
    double lowerBound(Knot weaker, int fold, double share) {
        return (1 - share) * least(fold) + share * weaker.least(fold);
    }

    private double least(int fold) {
        return folds.get(fold).objective() - folds.get(fold).gap();
    }

    /** The most by which the mix of a fold's two answers can exceed that. */
    double gap(Knot weaker, int fold, double share) {
        return (1 - share) * folds.get(fold).gap()
                + share * weaker.folds.get(fold).gap()
                + share * (1 - share) * bend(weaker, fold);
    }

    private double bend(Knot weaker, int fold) {
        return (strength - weaker.strength)
                * Math.abs(weaker.folds.get(fold).penalty() / weaker.strength
                        - folds.get(fold).penalty() / strength);
    }

    /** The largest of the folds' gaps there, as a share of the objective. */
    double worstGap(Knot weaker, double share) {
        return worst(weaker, share, fold -> gap(weaker, fold, share));
    }

    /** The distance in log λ at which mixing adds that share of the objective to the gap. It grows with the square. */
    double reach(Knot weaker, double added) {
        return Math.log(strength / weaker.strength)
                * Math.sqrt(added / worst(weaker, 0.5, fold -> bend(weaker, fold) / 4));
    }

    private double worst(Knot weaker, double share, IntToDoubleFunction ofFold) {
        return IntStream.range(0, folds.size())
                .mapToDouble(fold ->
                        ofFold.applyAsDouble(fold) / Math.max(lowerBound(weaker, fold, share), Double.MIN_NORMAL))
                .max()
                .orElseThrow();
    }
}
