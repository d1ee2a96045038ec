package dev.pawl.internal.path;

import dev.pawl.api.CvSettings;
import dev.pawl.api.PathPoint;
import dev.pawl.api.Settings;
import dev.pawl.internal.kernel.Vectors;
import dev.pawl.internal.method.Algorithm;
import dev.pawl.internal.problem.LinearModel;
import dev.pawl.internal.problem.loss.Losses;
import dev.pawl.internal.setting.Setting;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/** Says which point to solve next: those of the coarse searches, and then the path over the range that they found. */
public final class PathSchedule {
    /** The gap of a fold, as a share of its objective, unless a tolerance is given. A standard error is far larger. */
    private static final double FOLD_TOL = 1e-3;

    /** By this share of the error a mix in the target's own unit must be better, to replace the one that was given. */
    private static final double BETTER_MIX = 0.005;

    private static final double SEARCH_SHARE = 0.25;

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
    private int coarseSteps;
    private volatile double progress;

    /** The schedule of a path on those rows, by that algorithm. */
    public PathSchedule(PathShape shared, PathScale scale, Settings settings, CvSettings cv, Algorithm algorithm) {
        this.settings = settings;
        this.cv = cv;
        this.scale = scale;
        this.validation = new Validation(shared, Losses.of(settings));
        this.given = new PenaltyMix(cv.l1Ratio(), 1 - cv.l1Ratio());
        CoarseSearch.Rules rules = rules(shared, algorithm);
        if (cv.depth().isEmpty() || given.l1() == 0) {
            searches.add(new CoarseSearch(given, scale, rules));
        }
        // l1 has the target's unit and l2 has none, so far from a unit of 1 their ratio is nearly all one or the other.
        if (cv.depth().isEmpty() && given.l1() > 0 && given.l2() > 0 && Math.abs(Math.log(scale.targetUnit())) > 1) {
            searches.add(new CoarseSearch(new PenaltyMix(given.l1(), given.l2() / scale.targetUnit()), scale, rules));
        }
    }

    private CoarseSearch.Rules rules(PathShape shared, Algorithm algorithm) {
        boolean quadratic = Losses.of(settings).isQuadratic();
        long rows = shared.count();
        int width = shared.width();
        boolean wide = (long) width * scale.classes() > rows;
        boolean cheap = algorithm == Algorithm.GRAM
                && scale.classes() == 1
                && width <= 256
                && (quadratic || rows * width * width <= 1e7);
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
        if (search != null) {
            return pointAt(
                    search.mix(),
                    search.strength(search.points().size()),
                    searchTol(),
                    search.points().isEmpty());
        }
        if (path.size() == cv.points()) {
            return null;
        }
        CoarseSearch guide = guide();
        double first = guide == null ? given.empty(scale) : guide.first();
        double depth = guide == null || cv.depth().isPresent() ? cv.depth().orElseThrow() : guide.last() / first;
        return pointAt(
                guide == null ? given : guide.mix(),
                first * Math.pow(depth, path.size() / (cv.points() - 1.0)),
                foldTol(),
                path.isEmpty());
    }

    private PointRequest pointAt(PenaltyMix mix, double strength, double tol, boolean first) {
        return new PointRequest(
                settings.toBuilder()
                        .l1(strength * mix.l1())
                        .l2(strength * mix.l2())
                        .tol(tol)
                        .build(),
                first ? PointRequest.Approach.FIRST : PointRequest.Approach.ONWARDS);
    }

    /** Takes what was found at the point that {@link #next} gave. */
    public void add(PointRequest request, PointResult reached) {
        double[] effects = reached.model().effects(scale.spreads());
        PointRecord found = PointRecord.of(validation.judge(request, reached, Vectors.nonzeros(effects)), effects);
        if (found.point().error() < leastError || !hasBegun()) {
            leastError = found.point().error();
            leader = reached.model();
        }
        CoarseSearch search = busySearch();
        if (search == null) {
            path.add(found);
            progress = SEARCH_SHARE + (1 - SEARCH_SHARE) * path.size() / cv.points();
        } else {
            search.add(found.point());
            if (!search.wasBlocked()) {
                searched.computeIfAbsent(search, unused -> new ArrayList<>()).add(found);
            }
            progress = SEARCH_SHARE * (1 - Math.exp(- ++coarseSteps / 12.0));
        }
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
