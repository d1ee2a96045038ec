package dev.pawl.internal.path;

import dev.pawl.api.PathPoint;
import java.util.ArrayList;
import java.util.List;

/**
 * Finds the range of strengths that is worth a path. It goes from strong to weak in long steps, until the validation
 * error has turned or flattened: the weak end is by far the costliest, and is searched no further than that needs.
 */
final class CoarseSearch {
    /** Errors that differ by this share are the same. */
    private static final double SAME = 1e-4;

    /** A step that changes the error by less than this share of its standard error finds it flat, within limits. */
    private static final double NOISE = 0.02;

    /**
     * A rise by this share, and by half a standard error, is a clear turn. Under sweeps so is one by two standard
     * errors.
     */
    private static final double CLEAR_RISE = 0.02;

    /** The steps past the least error that show a clear turn, and the most that the path takes in. */
    private static final int BEYOND = 2;

    private static final int FEWEST = 5;
    private static final double FAINTEST = 1e-10;

    private final PenaltyMix mix;
    private final PathScale scale;
    private final Rules rules;
    private final double start;
    private final double ratio;
    private final List<PathPoint> points = new ArrayList<>();
    private boolean blocked;

    /**
     * How to search on some data.
     *
     * @param wide whether the features outnumber the rows, so that the cost climbs steeply as l1 falls
     * @param thoroughTo the share of the penalty that is reached whatever the error does, as it may fall a second time
     * @param perfect the share of the empty model's error that is as good as none
     * @param swept whether sweeps solve the path, each of whose weak steps costs several strong ones
     */
    record Rules(boolean wide, double thoroughTo, double perfect, boolean swept) {}

    CoarseSearch(PenaltyMix mix, PathScale scale, Rules rules) {
        this.mix = mix;
        this.scale = scale;
        this.rules = rules;
        this.start = mix.strongest(scale);
        this.ratio = Math.pow(10, mix.l1() > 0 && rules.wide() ? -1.0 / 8 : -1.0 / 4);
    }

    PenaltyMix mix() {
        return mix;
    }

    List<PathPoint> points() {
        return points;
    }

    /** The strength of a step. */
    double strength(int index) {
        return start * Math.pow(ratio, index);
    }

    /** Takes the next point. One that could not be certified ends the search, and no path goes there. */
    void add(PathPoint point) {
        blocked = !point.converged() && points.size() > BEYOND;
        if (!blocked) {
            points.add(point);
        }
    }

    boolean isDone() {
        int last = points.size() - 1;
        if (blocked || last < FEWEST - 1) {
            return blocked;
        }
        boolean thorough = rules.thoroughTo() == 1 || strength(last) <= mix.faint(scale, rules.thoroughTo());
        return isPerfect(last)
                || strength(last) <= mix.faint(scale, FAINTEST)
                || (thorough && (hasTurned(last) || isFlat(last)));
    }

    /** Whether the path would reach into the next step, were the best point so far to stay the best. */
    boolean mayNeedNext() {
        return points.size() < FEWEST || points.size() <= best() + BEYOND;
    }

    /** Whether the search ended at a penalty too weak to be certified. */
    boolean wasBlocked() {
        return blocked;
    }

    /** Whether the search ended at an error that is as good as none. */
    boolean endsPerfect() {
        return isPerfect(points.size() - 1);
    }

    double leastError() {
        return error(best());
    }

    /** Where the path begins. Ridge has no natural first point, and begins where its error is clearly too high. */
    double first() {
        if (mix.l1() > 0) {
            return mix.empty(scale);
        }
        double high = Math.max(leastError() + 2 * points.get(best()).standardError(), (leastError() + error(0)) / 2);
        int index = Math.max(0, best() - BEYOND - 1);
        while (index > 0 && error(index) < high) {
            index--;
        }
        return strength(index);
    }

    /** Where the path ends. */
    double last() {
        int last = Math.min(points.size() - 1, Math.max(best() + BEYOND, FEWEST - 1));
        // Where the error has risen after one step, the least lies before that, and half a step more shows the
        // turn.
        boolean risen = last == best() + BEYOND && error(last - 1) > leastError() * (1 + 10 * SAME);
        return strength(last) / (risen ? Math.sqrt(ratio) : 1);
    }

    /** The best point. Once the error has turned, a second fall must beat it by a standard error, or it is chance. */
    private int best() {
        int overall = bestUpTo(points.size() - 1);
        for (int last = FEWEST - 1; last < overall; last++) {
            PathPoint first = points.get(bestUpTo(last));
            if (hasTurned(last) && error(overall) > first.error() - first.standardError()) {
                return bestUpTo(last);
            }
        }
        return overall;
    }

    /** The first point whose error is the same as the least, up to that one. */
    private int bestUpTo(int last) {
        double least = Double.POSITIVE_INFINITY;
        for (int index = 0; index <= last; index++) {
            least = Math.min(least, error(index));
        }
        int index = 0;
        while (error(index) > least * (1 + SAME)) {
            index++;
        }
        return index;
    }

    private boolean hasTurned(int last) {
        int best = bestUpTo(last);
        double rise = error(last) - error(best);
        double noise = points.get(best).standardError();
        double clear =
                Math.max(Math.min(CLEAR_RISE * error(best), rules.swept() ? 2 * noise : Double.MAX_VALUE), noise / 2);
        return (last - best >= BEYOND && rise > clear) || (last - best >= 2 * BEYOND && rise > 2 * SAME * error(best));
    }

    /** Small changes that grow are the start of a slope, and only small changes that shrink are its end. */
    private boolean isFlat(int index) {
        double error = error(index);
        double small = Math.max(SAME * error, Math.min(NOISE * points.get(index).standardError(), 10 * SAME * error));
        return index > 2
                && change(index - 1) <= small
                && change(index) <= change(index - 1)
                && change(index - 1) <= change(index - 2);
    }

    private boolean isPerfect(int index) {
        return error(index) <= rules.perfect() * error(0);
    }

    private double change(int index) {
        return Math.abs(error(index) - error(index - 1));
    }

    private double error(int index) {
        return points.get(index).error();
    }
}
