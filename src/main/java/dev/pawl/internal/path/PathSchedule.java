package dev.pawl.internal.path;

import dev.pawl.api.CvSettings;
import dev.pawl.api.PathPoint;
import dev.pawl.api.Settings;
import dev.pawl.internal.kernel.Vectors;
import dev.pawl.internal.method.Algorithm;
import dev.pawl.internal.method.Move;
import dev.pawl.internal.problem.LinearModel;
import dev.pawl.internal.problem.loss.Losses;
import dev.pawl.internal.setting.Setting;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Optional;
import java.util.OptionalDouble;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/**
 * Says which point to solve next: those of the coarse searches, and then the path over the range that they found. Where
 * it pays, only the knots of a {@link Descent} are solved. Under l1 on tall rows the search itself lays them on its
 * way, so the range is crossed once.
 */
public final class PathSchedule {
    /** The gap of a fold, as a share of its objective, unless a tolerance is given. A standard error is far larger. */
    private static final double FOLD_TOL = 1e-3;

    /** By this share of the error a mix in the target's own unit must be better, to replace the one that was given. */
    private static final double BETTER_MIX = 0.005;

    /** The share of the work that a search is, without knots and with them. */
    private static final double SEARCH_SHARE = 0.25;

    private static final double LAYING_SHARE = 0.95;

    /** Knots pay where they are this many of the path's points apart. */
    private static final double CLOSEST_POINTS = 2;

    /** A search saves a second descent, so its knots may be as close as the points of a path this long in log λ. */
    private static final double SHORT_PATH = 4;

    /**
     * With this many rows for each coefficient the weak end of a path is smooth. With 13 or fewer, its knots cost more
     * than a second descent.
     */
    private static final int TALL = 50;

    private final Settings settings;
    private final CvSettings cv;
    private final PathScale scale;
    private final Validation validation;
    private final List<CoarseSearch> searches = new ArrayList<>();
    private final List<PointRecord> path = new ArrayList<>();
    private final Map<CoarseSearch, List<PointRecord>> searched = new HashMap<>();
    private final PenaltyMix given;
    private LinearModel leader = new LinearModel(new double[0], 0);
    private double leastError = Double.POSITIVE_INFINITY;

    private volatile double progress;

    /** Null where points are too cheap for knots, or the solver has no models of its folds. */
    private final @Nullable Descent descent;

    /** Whether the search is laying knots, and the share of the work that it has done. */
    private boolean laying;

    private double searchedShare;

    /** What was asked last, and whether that is the next point of the search or of the path. */
    private double asked;

    private boolean wanted;

    /** The schedule of a path on those rows, by that algorithm. */
    public PathSchedule(PathShape shared, PathScale scale, Settings settings, CvSettings cv, Algorithm algorithm) {
        this.settings = settings;
        this.cv = cv;
        this.scale = scale;
        this.validation = new Validation(shared, Losses.of(settings));
        this.given = new PenaltyMix(cv.l1Ratio(), 1 - cv.l1Ratio());
        boolean cheap = algorithm == Algorithm.GRAM
                && scale.classes() == 1
                && (Losses.of(settings).isQuadratic()
                        || (double) shared.count() * shared.width() * shared.width() <= 1e7);
        descent = cheap || algorithm == Algorithm.KERNEL || algorithm == Algorithm.SEPARATE_FITS
                ? null
                : new Descent(Losses.of(settings), shared.folds(), foldTol());
        CoarseSearch.Rules rules = rules(shared, algorithm, cheap && shared.width() <= 256);
        if (cv.depth().isEmpty() || given.l1() == 0) {
            searches.add(new CoarseSearch(given, scale, rules));
        }
        // l1 has the target's unit and l2 has none, so far from a unit of 1 their ratio is nearly all one or the other.
        if (cv.depth().isEmpty() && given.l1() > 0 && given.l2() > 0 && Math.abs(Math.log(scale.targetUnit())) > 1) {
            searches.add(new CoarseSearch(new PenaltyMix(given.l1(), given.l2() / scale.targetUnit()), scale, rules));
        }
        laying = descent != null
                && searches.size() == 1
                && given.l1() > 0
                && shared.count() >= TALL * (long) shared.width() * scale.classes();
    }

    private CoarseSearch.Rules rules(PathShape shared, Algorithm algorithm, boolean cheap) {
        boolean quadratic = Losses.of(settings).isQuadratic();
        boolean wide = (long) shared.width() * scale.classes() > shared.count();
        double thoroughTo = wide ? 1 : cheap ? (quadratic ? 1e-6 : 1e-4) : scale.narrowest() < 0.1 ? 0.1 : 1;
        return new CoarseSearch.Rules(wide, thoroughTo, quadratic ? 1e-14 : 1e-4, algorithm == Algorithm.SWEEPS);
    }

    private double foldTol() {
        return settings.givenTol().orElse(FOLD_TOL);
    }

    /** Under l1 a gap is about the root of the true excess, so a coarse search can do with a looser one. */
    private double searchTol() {
        return Math.max(foldTol(), given.l1() > 0 ? 10 * FOLD_TOL : FOLD_TOL);
    }

    /** The share of the path that is done. Any thread may ask. */
    public double progress() {
        return progress;
    }

    /** Whether any point has been reached. */
    public boolean hasBegun() {
        return progress > 0;
    }

    /** The next point; null at the end. */
    public @Nullable PointRequest next() {
        CoarseSearch search = busySearch();
        OptionalDouble halfway = descent == null ? OptionalDouble.empty() : descent.halfway();
        if (halfway.isPresent()) {
            return ask(mix(), Double.NaN, halfway, foldTol(), false);
        }
        if (search != null) {
            double strength = search.strength(search.points().size());
            OptionalDouble knot = descent != null && laying && search.mayNeedNext()
                    ? descent.toward(strength, strength, SHORT_PATH / cv.points())
                    : OptionalDouble.empty();
            laying = knot.isPresent();
            return ask(
                    search.mix(), strength, knot, searchTol(), search.points().isEmpty());
        }
        while (path.size() < cv.points()) {
            double strength = strength(path.size());
            Optional<Segment> segment = descent == null ? Optional.empty() : descent.covering(strength);
            if (segment.isEmpty()) {
                double closest = CLOSEST_POINTS * Math.log(strength(0) / strength(1));
                return ask(
                        mix(),
                        strength,
                        descent == null
                                ? OptionalDouble.empty()
                                : descent.toward(strength, strength(cv.points() - 1), closest),
                        foldTol(),
                        path.isEmpty());
            }
            extend(segment.get().at(strength, at(mix(), strength, foldTol()), validation));
        }
        return null;
    }

    /** That of the path. */
    private PenaltyMix mix() {
        CoarseSearch guide = guide();
        return guide == null ? given : guide.mix();
    }

    private double strength(int point) {
        CoarseSearch guide = guide();
        double first = guide == null ? given.empty(scale) : guide.first();
        double depth = guide == null || cv.depth().isPresent() ? cv.depth().orElseThrow() : guide.last() / first;
        return first * Math.pow(depth, point / (cv.points() - 1.0));
    }

    /** Asks for a knot on the way to a strength, or without one for that strength, to that tolerance. */
    private PointRequest ask(PenaltyMix mix, double strength, OptionalDouble knot, double tol, boolean first) {
        asked = knot.orElse(strength);
        wanted = asked == strength;
        return new PointRequest(
                at(mix, asked, knot.isPresent() ? Descent.KNOT_TOL * foldTol() : tol),
                first ? PointRequest.Approach.FIRST : PointRequest.Approach.ONWARDS,
                knot.isPresent());
    }

    private Settings at(PenaltyMix mix, double strength, double tol) {
        return settings.toBuilder()
                .l1(strength * mix.l1())
                .l2(strength * mix.l2())
                .tol(tol)
                .build();
    }

    /** Takes what was found at the point that {@link #next} gave. */
    public void add(PointResult reached) {
        CoarseSearch search = busySearch();
        double[] effects = reached.model().effects(scale.spreads());
        Settings penalty = search == null ? at(mix(), asked, foldTol()) : at(search.mix(), asked, searchTol());
        PathPoint point = validation.judge(penalty, reached.folds(), Vectors.nonzeros(effects));
        if (point.error() < leastError || !hasBegun()) {
            leastError = point.error();
            leader = reached.model();
        }
        if (descent != null && (search == null || !reached.judged().isEmpty())) {
            descent.add(asked, reached, effects);
        }
        if (wanted && search == null) {
            extend(PointRecord.of(point, effects));
        } else if (wanted && search != null) {
            search.add(point);
            if (!search.wasBlocked()) {
                searched.computeIfAbsent(search, unused -> new ArrayList<>()).add(PointRecord.of(point, effects));
            }
            searchedShare += Math.max(0, (laying ? LAYING_SHARE : SEARCH_SHARE) - searchedShare) / 12;
            progress = searchedShare;
        }
    }

    /** Does the work that a new knot needs before the next point, and goes on. */
    Move join(Supplier<Move> then) {
        return descent == null ? then.get() : descent.join(then);
    }

    private void extend(PointRecord found) {
        path.add(found);
        progress = searchedShare + (1 - searchedShare) * path.size() / cv.points();
    }

    private @Nullable CoarseSearch busySearch() {
        for (CoarseSearch search : searches) {
            if (path.isEmpty() && !search.isDone()) {
                return search;
            }
        }
        return null;
    }

    private @Nullable CoarseSearch guide() {
        if (searches.size() > 1
                && searches.get(1).isDone()
                && searches.get(1).leastError()
                        < (1 - BETTER_MIX) * searches.get(0).leastError()) {
            return searches.get(1);
        }
        return searches.isEmpty() ? null : searches.get(0);
    }

    /** The path so far. Where the path is not whole, the coarse search's points stand in for the rest of it. */
    public PathResult result() {
        CoarseSearch guide = guide();
        List<PointRecord> points = new ArrayList<>(path);
        boolean whole = path.size() == cv.points();
        for (PointRecord found :
                whole || guide == null ? List.<PointRecord>of() : searched.getOrDefault(guide, List.of())) {
            if (points.isEmpty()
                    || found.strength() < 0.999 * points.get(points.size() - 1).strength()) {
                points.add(found);
            }
        }
        double tol = points.size() > path.size() ? searchTol() : foldTol();
        PathResult result = new PathResult(points, whole, tol, leader, List.of());
        List<String> notices = new ArrayList<>();
        if (guide != null && !guide.mix().equals(given)) {
            notices.add(String.format(
                    Locale.ROOT,
                    "l2 is divided by the target's deviation, %.3g: in the target's own unit, the given "
                            + Setting.L1_RATIO + " makes a worse model",
                    scale.targetUnit()));
        }
        endNotice(result, guide).ifPresent(notices::add);
        return new PathResult(points, whole, tol, leader, notices);
    }

    private Optional<String> endNotice(PathResult result, @Nullable CoarseSearch guide) {
        if (!result.whole()) {
            return Optional.of("the path was cancelled, and the choice is among the "
                    + result.points().size() + " penalties tried so far");
        }
        if (result.best() == 0) {
            return Optional.of("the least error is at the strongest end of the path, which leaves the model "
                    + (given.l1() > 0 ? "empty" : "next to empty") + ": no feature helps to predict the held-out rows");
        }
        if (result.best() < path.size() - 1) {
            return Optional.empty();
        }
        PathPoint last = path.get(result.best()).point();
        double gain = path.get(Math.min(path.size() - 2, 9 * path.size() / 10))
                        .point()
                        .error()
                - last.error();
        String advice = "so the data may want a weaker penalty still; give a lower " + Setting.DEPTH + " to see";
        if (guide != null && cv.depth().isEmpty()) {
            if (guide.wasBlocked()) {
                advice = "and a weaker penalty could not be certified; raise " + Setting.MAX_PASSES + " to see";
            } else if (guide.endsPerfect() || gain <= Math.max(1e-3 * last.error(), last.standardError() / 10)) {
                advice = "where the error is flat: a weaker penalty would gain next to nothing";
            }
        }
        return Optional.of("the least error is at the end of the path, " + advice);
    }
}
