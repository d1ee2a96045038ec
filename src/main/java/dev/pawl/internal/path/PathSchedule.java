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

/** Says which point to solve next: those of the scouts, and then the path over the range that they found. */
public final class PathSchedule {
    /** The gap of a fold, as a share of its objective, unless a tolerance is given. A standard error is far larger. */
    private static final double FOLD_TOL = 1e-3;

    /** By this share of the error a mix in the target's own unit must be better, to replace the one that was given. */
    private static final double BETTER_MIX = 0.005;

    private static final double SCOUTS_SHARE = 0.25;

    private final Settings settings;
    private final CvSettings cv;
    private final PathScale scale;
    private final Validation validation;
    private final List<CoarseSearch> scouts = new ArrayList<>();
    private final List<PointRecord> path = new ArrayList<>();
    private final Map<CoarseSearch, List<PointRecord>> scouted = new HashMap<>();
    private final PenaltyMix given;
    private LinearModel leader = new LinearModel(new double[0], 0);
    private double leastError = Double.POSITIVE_INFINITY;
    private int strides;
    private volatile double progress;

    /** The schedule of a walk on those rows, by that algorithm. */
    public PathSchedule(PathShape shared, PathScale scale, Settings settings, CvSettings cv, Algorithm algorithm) {
        this.settings = settings;
        this.cv = cv;
        this.scale = scale;
        this.validation = new Validation(shared, Losses.of(settings));
        this.given = new PenaltyMix(cv.l1Ratio(), 1 - cv.l1Ratio());
        CoarseSearch.Habit habit = habit(shared, algorithm);
        if (cv.depth().isEmpty() || given.l1() == 0) {
            scouts.add(new CoarseSearch(given, scale, habit));
        }
        // l1 has the target's unit and l2 has none, so far from a unit of 1 their ratio is nearly all one or the other.
        if (cv.depth().isEmpty() && given.l1() > 0 && given.l2() > 0 && Math.abs(Math.log(scale.targetUnit())) > 1) {
            scouts.add(new CoarseSearch(new PenaltyMix(given.l1(), given.l2() / scale.targetUnit()), scale, habit));
        }
    }

    private CoarseSearch.Habit habit(PathShape shared, Algorithm algorithm) {
        boolean quadratic = Losses.of(settings).isQuadratic();
        long rows = shared.count();
        int width = shared.width();
        boolean wide = (long) width * scale.classes() > rows;
        boolean cheap = algorithm == Algorithm.GRAM
                && scale.classes() == 1
                && width <= 256
                && (quadratic || rows * width * width <= 1e7);
        double thoroughTo = wide ? 1 : cheap ? (quadratic ? 1e-6 : 1e-4) : scale.narrowest() < 0.1 ? 0.1 : 1;
        return new CoarseSearch.Habit(wide, thoroughTo, quadratic ? 1e-14 : 1e-4, algorithm == Algorithm.SWEEPS);
    }

    private double foldTol() {
        return settings.givenTol().orElse(FOLD_TOL);
    }

    /** Under l1 a gap is about the root of the true excess, so a scout can do with a looser one. */
    private double scoutTol() {
        return Math.max(foldTol(), given.l1() > 0 ? 10 * FOLD_TOL : FOLD_TOL);
    }

    /** The share of the walk that is done. Any thread may ask. */
    public double progress() {
        return progress;
    }

    /** Whether any point has been reached. */
    public boolean hasBegun() {
        return progress > 0;
    }

    /** The next point; null at the end. */
    public @Nullable PointRequest next() {
        CoarseSearch scout = busyScout();
        if (scout != null) {
            return aim(
                    scout.mix(),
                    scout.strength(scout.points().size()),
                    scoutTol(),
                    scout.points().isEmpty());
        }
        if (path.size() == cv.points()) {
            return null;
        }
        CoarseSearch guide = guide();
        double first = guide == null ? given.empty(scale) : guide.first();
        double depth = guide == null || cv.depth().isPresent() ? cv.depth().orElseThrow() : guide.last() / first;
        return aim(
                guide == null ? given : guide.mix(),
                first * Math.pow(depth, path.size() / (cv.points() - 1.0)),
                foldTol(),
                path.isEmpty());
    }

    private PointRequest aim(PenaltyMix mix, double strength, double tol, boolean first) {
        return new PointRequest(
                settings.toBuilder()
                        .l1(strength * mix.l1())
                        .l2(strength * mix.l2())
                        .tol(tol)
                        .build(),
                first ? PointRequest.Approach.FIRST : PointRequest.Approach.ONWARDS);
    }

    /** Takes what was found at the point that {@link #next} gave. */
    public void add(PointRequest aim, PointResult reached) {
        double[] effects = reached.model().effects(scale.spreads());
        PointRecord visit = PointRecord.of(validation.judge(aim, reached, Vectors.nonzeros(effects)), effects);
        if (visit.point().error() < leastError || !hasBegun()) {
            leastError = visit.point().error();
            leader = reached.model();
        }
        CoarseSearch scout = busyScout();
        if (scout == null) {
            path.add(visit);
            progress = SCOUTS_SHARE + (1 - SCOUTS_SHARE) * path.size() / cv.points();
        } else {
            scout.add(visit.point());
            if (!scout.wasBlocked()) {
                scouted.computeIfAbsent(scout, unused -> new ArrayList<>()).add(visit);
            }
            progress = SCOUTS_SHARE * (1 - Math.exp(- ++strides / 12.0));
        }
    }

    private @Nullable CoarseSearch busyScout() {
        for (CoarseSearch scout : scouts) {
            if (path.isEmpty() && !scout.isDone()) {
                return scout;
            }
        }
        return null;
    }

    private @Nullable CoarseSearch guide() {
        if (scouts.size() > 1
                && scouts.get(1).isDone()
                && scouts.get(1).leastError() < (1 - BETTER_MIX) * scouts.get(0).leastError()) {
            return scouts.get(1);
        }
        return scouts.isEmpty() ? null : scouts.get(0);
    }

    /** The walk so far. Where the path is not whole, the scout's points stand in for the rest of it. */
    public PathResult walked() {
        CoarseSearch guide = guide();
        List<PointRecord> visits = new ArrayList<>(path);
        boolean whole = path.size() == cv.points();
        for (PointRecord visit :
                whole || guide == null ? List.<PointRecord>of() : scouted.getOrDefault(guide, List.of())) {
            if (visits.isEmpty()
                    || visit.strength() < 0.999 * visits.get(visits.size() - 1).strength()) {
                visits.add(visit);
            }
        }
        double tol = visits.size() > path.size() ? scoutTol() : foldTol();
        PathResult walked = new PathResult(visits, whole, tol, leader, List.of());
        List<String> notices = new ArrayList<>();
        if (guide != null && !guide.mix().equals(given)) {
            notices.add(String.format(
                    Locale.ROOT,
                    "l2 is divided by the target's deviation, %.3g: in the target's own unit, the given "
                            + Setting.L1_RATIO + " makes a worse model",
                    scale.targetUnit()));
        }
        endNotice(walked, guide).ifPresent(notices::add);
        return new PathResult(visits, whole, tol, leader, notices);
    }

    private Optional<String> endNotice(PathResult walked, @Nullable CoarseSearch guide) {
        if (!walked.whole()) {
            return Optional.of("the path was cancelled, and the choice is among the "
                    + walked.visits().size() + " penalties tried so far");
        }
        if (walked.best() == 0) {
            return Optional.of("the least error is at the strongest end of the path, which leaves the model "
                    + (given.l1() > 0 ? "empty" : "next to empty") + ": no feature helps to predict the held-out rows");
        }
        if (walked.best() < path.size() - 1) {
            return Optional.empty();
        }
        PathPoint last = path.get(walked.best()).point();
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
