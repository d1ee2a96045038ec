package dev.pawl.internal.path;

import dev.pawl.internal.method.Move;
import dev.pawl.internal.problem.LinearModel;
import dev.pawl.internal.problem.loss.LossFunction;
import dev.pawl.internal.shard.pass.EvaluateBetween;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.OptionalDouble;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/**
 * The knots of a path, from strong to weak. It sets each as far from the last as lets the {@link Segment} between them
 * be certified, going by how the path bent before. Where that was too far, it adds one halfway.
 */
final class Descent {
    /** The shares of the tolerance that a knot's own gap may take, and that mixing is meant to add. */
    static final double KNOT_TOL = 0.5;

    private static final double MIXING_TOL = 0.45;

    /** The distance in log λ between the first two knots, the most between any, and the most by which it grows. */
    private static final double FIRST_REACH = 0.15;

    private static final double LONGEST_REACH = 0.6;
    private static final double GROWTH = 2;

    private final LossFunction loss;
    private final Folds folds;
    private final double tol;
    private final List<Segment> segments = new ArrayList<>();

    /** The knots that are yet to be joined, strongest first. Once all are, it holds the weakest. */
    private final List<Solved> open = new ArrayList<>();

    private boolean overshot;
    private @Nullable Knot weakest;
    private double reach = FIRST_REACH;

    /** A knot, with the models that its folds are judged by and the effects of its fit on all rows. */
    private record Solved(Knot knot, LinearModel[] judged, double[] effects) {}

    /** One whose points may have that gap, as a share of their objective. */
    Descent(LossFunction loss, Folds folds, double tol) {
        this.loss = loss;
        this.folds = folds;
        this.tol = tol;
    }

    /** The strength halfway back, where the last knot was too far. It must be solved before any other. */
    OptionalDouble halfway() {
        return overshot
                ? OptionalDouble.of(Math.sqrt(open.get(0).knot().strength())
                        * Math.sqrt(open.get(1).knot().strength()))
                : OptionalDouble.empty();
    }

    /**
     * The next knot on the way to a strength that is wanted, in even steps to an end. There is none where that strength
     * has been passed, or where knots would be closer in log λ than is worthwhile.
     */
    OptionalDouble toward(double wanted, double end, double closest) {
        if (!(reach >= closest) || (weakest != null && weakest.strength() <= wanted)) {
            return OptionalDouble.empty();
        } else if (open.isEmpty()) {
            return OptionalDouble.of(wanted);
        }
        double last = open.get(0).knot().strength();
        double steps = Math.ceil(Math.log(last / end) / reach);
        return OptionalDouble.of(steps <= 1 ? end : last * Math.pow(end / last, 1 / steps));
    }

    /**
     * Takes a point that was solved, as a knot if it has the folds' models, and otherwise only to see how the path
     * bends.
     */
    void add(double strength, PointResult reached, double[] effects) {
        Knot knot = new Knot(strength, reached.folds());
        Solved solved = new Solved(knot, reached.judged().toArray(LinearModel[]::new), effects);
        Knot before = weakest;
        if (overshot) {
            overshot = false;
            open.add(1, solved);
            reach = Math.min(LONGEST_REACH, knot.reach(open.get(2).knot(), MIXING_TOL * tol));
        } else if (before == null || strength < before.strength()) {
            weakest = knot;
            if (before != null) {
                double longest =
                        GROWTH * Math.max(Double.isNaN(reach) ? 0 : reach, Math.log(before.strength() / strength));
                reach = Math.min(Math.min(LONGEST_REACH, longest), before.reach(knot, MIXING_TOL * tol));
            }
            if (reached.judged().isEmpty() || !reached.folds().stream().allMatch(fold -> fold.isWithin(tol))) {
                open.clear();
            } else {
                open.add(solved);
                overshot = open.size() > 1 && !(open.get(0).knot().worstGap(knot, 0.5) <= tol);
            }
        }
    }

    /** Joins the knots that have come, and goes on. */
    Move join(Supplier<Move> then) {
        if (overshot || open.size() < 2) {
            return then.get();
        }
        Solved from = open.remove(0);
        Solved to = open.get(0);
        return new Move.Gather<>(
                new EvaluateBetween(loss, from.judged(), to.judged(), folds.heldOut(1), Segment.INNER), inner -> {
                    segments.add(new Segment(from.knot(), to.knot(), from.effects(), to.effects(), inner));
                    return join(then);
                });
    }

    /** A segment that certifies that strength. */
    Optional<Segment> covering(double strength) {
        return segments.stream()
                .filter(segment -> segment.covers(strength, tol))
                .findFirst();
    }
}
