package dev.pawl.internal.path.sweep;

import dev.pawl.api.Settings;
import dev.pawl.internal.path.PointResult;
import dev.pawl.internal.problem.LinearModel;
import java.util.List;
import java.util.stream.IntStream;

/**
 * A penalty at which one pass has judged all folds, and what that proves of the penalties up to the next such.
 *
 * <p>Along a path F(x) = loss(x) + λ·R(x). Its least value is concave in λ, so it lies above the chord between two
 * certified lower bounds. F is convex in x, so the same mix of the two answers lies below the same mix of their values.
 * With the shares w and 1 − w that mix has a gap of at most w·gap₁ + (1 − w)·gap₂ + w(1 − w)(λ₁ − λ₂)(R₂ − R₁).
 *
 * @param pass under which the workers keep its margins
 * @param penalties each fold's λ·R
 * @param point that of the fit on all rows, and {@code model} the same in the rows' units
 */
record SolvedPoint(
        int pass,
        Settings settings,
        List<PointResult.Fold> folds,
        double[] penalties,
        double[] point,
        LinearModel model) {

    /** λ. */
    static double strength(Settings penalty) {
        return penalty.l1() + penalty.l2();
    }

    double strength() {
        return strength(settings);
    }

    /** This point's share of a penalty between it and a weaker one. */
    double share(SolvedPoint weaker, Settings wanted) {
        return (strength(wanted) - weaker.strength()) / (strength() - weaker.strength());
    }

    /** The least that a fold's objective can be there. */
    double lowerBound(SolvedPoint weaker, int fold, double share) {
        return share * least(fold) + (1 - share) * weaker.least(fold);
    }

    private double least(int fold) {
        return folds.get(fold).objective() - folds.get(fold).gap();
    }

    /** The most by which the mix of a fold's two answers can exceed that. */
    double gap(SolvedPoint weaker, int fold, double share) {
        return share * folds.get(fold).gap()
                + (1 - share) * weaker.folds.get(fold).gap()
                + share * (1 - share) * curvature(weaker, fold);
    }

    private double curvature(SolvedPoint weaker, int fold) {
        return (strength() - weaker.strength())
                * Math.abs(weaker.penalties[fold] / weaker.strength() - penalties[fold] / strength());
    }

    /** The largest of the folds' gaps there, as a share of the objective. */
    double worstGap(SolvedPoint weaker, double share) {
        return IntStream.range(0, folds.size())
                .mapToDouble(k -> gap(weaker, k, share) / Math.max(lowerBound(weaker, k, share), Double.MIN_NORMAL))
                .max()
                .orElseThrow();
    }

    /** The distance in log λ that the next two solved points may have, where the gap grows with its square. */
    double reach(SolvedPoint weaker, double gap) {
        return Math.log(strength() / weaker.strength()) * Math.sqrt(gap / worstGap(weaker, 0.5));
    }
}
