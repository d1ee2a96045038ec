package dev.pawl.internal.path.sweep;

import dev.pawl.api.Settings;
import dev.pawl.internal.path.PointResult;
import dev.pawl.internal.problem.Line;
import java.util.List;
import java.util.stream.IntStream;

/**
 * A penalty at which one pass has judged all members, and what that proves of the penalties up to the next such.
 *
 * <p>Along a path F(x) = loss(x) + λ·R(x). Its least value is concave in λ, so it lies above the chord between two
 * certified lower bounds. F is convex in x, so the same mix of the two answers lies below the same mix of their values.
 * With the shares w and 1 − w that mix has a gap of at most w·gap₁ + (1 − w)·gap₂ + w(1 − w)(λ₁ − λ₂)(R₂ − R₁).
 *
 * @param pass under which the workers keep its margins
 * @param penalties each member's λ·R
 * @param point that of the fit on all rows, and {@code model} the same in the rows' units
 */
record Station(
        int pass, Settings settings, List<PointResult.Member> members, double[] penalties, double[] point, Line model) {

    /** λ. */
    static double strength(Settings penalty) {
        return penalty.l1() + penalty.l2();
    }

    double strength() {
        return strength(settings);
    }

    /** This station's share of a penalty between it and a weaker one. */
    double share(Station weaker, Settings wanted) {
        return (strength(wanted) - weaker.strength()) / (strength() - weaker.strength());
    }

    /** The least that a member's objective can be there. */
    double lowerBound(Station weaker, int member, double share) {
        return share * least(member) + (1 - share) * weaker.least(member);
    }

    private double least(int member) {
        return members.get(member).objective() - members.get(member).gap();
    }

    /** The most by which the mix of a member's two answers can exceed that. */
    double gap(Station weaker, int member, double share) {
        return share * members.get(member).gap()
                + (1 - share) * weaker.members.get(member).gap()
                + share * (1 - share) * bend(weaker, member);
    }

    private double bend(Station weaker, int member) {
        return (strength() - weaker.strength())
                * Math.abs(weaker.penalties[member] / weaker.strength() - penalties[member] / strength());
    }

    /** The largest of the members' gaps there, as a share of the objective. */
    double worstGap(Station weaker, double share) {
        return IntStream.range(0, members.size())
                .mapToDouble(k -> gap(weaker, k, share) / Math.max(lowerBound(weaker, k, share), Double.MIN_NORMAL))
                .max()
                .orElseThrow();
    }

    /** The distance in log λ that the next two stations may have, where the gap grows with its square. */
    double reach(Station weaker, double gap) {
        return Math.log(strength() / weaker.strength()) * Math.sqrt(gap / worstGap(weaker, 0.5));
    }
}
