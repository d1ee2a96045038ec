package dev.pawl.internal.path.tall;

import dev.pawl.api.Settings;
import dev.pawl.internal.data.Gram;
import dev.pawl.internal.data.GramSums;
import dev.pawl.internal.method.Move;
import dev.pawl.internal.path.Folds;
import dev.pawl.internal.path.PathShape;
import dev.pawl.internal.path.PathSolver;
import dev.pawl.internal.path.PointRequest;
import dev.pawl.internal.path.PointResult;
import dev.pawl.internal.problem.Columns;
import dev.pawl.internal.problem.certificate.SufficientStatistics;
import dev.pawl.internal.problem.loss.Losses;
import dev.pawl.internal.shard.Anchor;
import dev.pawl.internal.shard.pass.EvaluateMany;
import dev.pawl.internal.shard.pass.SumPartGrams;
import dev.pawl.internal.shard.survey.SumPartStatistics;
import java.util.ArrayDeque;
import java.util.Arrays;
import java.util.Deque;
import java.util.List;
import java.util.function.Function;
import java.util.function.Supplier;
import java.util.stream.IntStream;

/**
 * Proximal Newton steps for all members in step. A round is each fold's solve of its quadratic model, shared among
 * the workers, and then one pass for those that are not yet certified.
 *
 * <p>Under the squared loss the parts' statistics are all that is read. Otherwise Hessians are kept for as long as they
 * work: new ones are summed once the passes lost to the old ones have cost as much. Where rows have few non-zeros, a
 * pass sums every fold's own. Elsewhere the members share one sum, by parts, at the curvature of the fit on all rows,
 * and only one whose curvature proves too different gets its own.
 */
public final class NewtonPath implements PathSolver {
    private final PathShape shared;
    private final Folds folds;
    private final Settings settings;
    private final boolean quadratic;
    private final NewtonMember[] members;

    /** The passes that each fold has lost since it got its Hessian. */
    private final int[] lost;

    private final boolean[] hasOwn;

    /** What new Hessians cost, in passes of one fold. */
    private double price;

    private boolean inPass;

    private int lostTogether;
    private boolean sharedIsFresh;
    private boolean stale;
    private int anchors;

    /** A solver for those rows, which the workers hold. */
    public NewtonPath(PathShape shared, Settings settings) {
        this.shared = shared;
        this.folds = shared.folds();
        this.settings = settings;
        this.quadratic = Losses.of(settings).isQuadratic();
        this.members = new NewtonMember[folds.size()];
        this.lost = new int[members.length];
        this.hasOwn = new boolean[members.length];
    }

    /** The heap that the members' matrices take. */
    public static double bytes(PathShape shared) {
        double columns = shared.width() + shared.marked().length;
        return 40 * shared.folds().size() * columns * columns;
    }

    @Override
    public Move prepare(Supplier<Move> then) {
        return new Move.Gather<>(new SumPartStatistics(folds.eachPart()), parts -> {
            List<SufficientStatistics> learnt = folds.training(List.of(parts), SufficientStatistics::plus);
            double stored = new Columns(learnt.get(0).moments()).storedPerRow();
            double pairs = shared.meanPairs();
            inPass = pairs < 150 || 12 * pairs < (double) shared.width() * shared.width();
            // Filling a matrix and using it cost about as much as a sparse row does for each of its entries.
            double matrix = 2.0 * shared.width() * shared.width() / shared.count();
            price = inPass
                    ? members.length * (pairs + matrix) / (40 + 2 * stored)
                    : 1 + 2 * GramSums.cost(stored, shared.width()) / (8 + stored / 3);
            return Move.share(
                    members.length,
                    k -> members[k] = new NewtonMember(
                            learnt.get(k),
                            k == 0 ? null : parts[folds.heldOut(k)],
                            shared.marked(),
                            shared.unseen().get(k),
                            settings),
                    () -> begin(then));
        });
    }

    private Move begin(Supplier<Move> then) {
        if (quadratic) {
            Arrays.stream(members).forEach(NewtonMember::begin);
            return then.get();
        }
        return pass(IntStream.range(0, members.length).toArray(), false, results -> {
            IntStream.range(0, members.length).forEach(k -> members[k].begin(results[k]));
            return then.get();
        });
    }

    @Override
    public Move solve(PointRequest aim, Function<PointResult, Move> then) {
        int count = aim.members(folds);
        if (aim.approach() == PointRequest.Approach.FIRST) {
            Arrays.fill(hasOwn, false);
            Arrays.fill(lost, 0);
            lostTogether = 0;
        }
        sharedIsFresh = false;
        Supplier<Move> finish = () -> then.apply(new PointResult(
                Arrays.stream(members, 0, count).map(NewtonMember::report).toList(), members[0].model()));
        return Move.share(
                count,
                k -> {
                    members[k].aim(aim);
                    members[k].propose();
                },
                () -> check(count, finish));
    }

    private Move check(int count, Supplier<Move> finish) {
        int[] tried = busy(count);
        if (tried.length == 0) {
            return finish.get();
        }
        return pass(tried, inPass && !quadratic && wantHessians(tried), results -> {
            for (int k = 0; k < tried.length; k++) {
                members[tried[k]].observe(results[k]);
            }
            int[] left = busy(count);
            if (left.length == 0) {
                return finish.get();
            }
            Supplier<Move> propose =
                    () -> Move.share(left.length, k -> members[left[k]].propose(), () -> check(count, finish));
            return quadratic || inPass ? propose.get() : renew(left, count, propose);
        });
    }

    private int[] busy(int count) {
        return IntStream.range(0, count).filter(k -> !members[k].isDone()).toArray();
    }

    /** Whether the next pass should sum Hessians: best that at a new point, which serves all members. */
    private boolean wantHessians(int[] tried) {
        int passes = members[tried[0]].passes();
        lostTogether += passes > 0 ? members.length : 0;
        boolean stuck =
                Arrays.stream(tried).anyMatch(k -> members[k].hasOvershot()) || (passes >= 2 && lostTogether >= price);
        boolean wanted = passes == 0 ? lostTogether >= 2 * price || stale : stuck;
        stale = passes > 0 && (stale || stuck);
        lostTogether = wanted ? 0 : lostTogether;
        return wanted;
    }

    private Move pass(int[] which, boolean hessians, Function<EvaluateMany.Result[], Move> then) {
        EvaluateMany.Fold[] models = new EvaluateMany.Fold[which.length];
        Arrays.setAll(
                models,
                k -> new EvaluateMany.Fold(
                        members[which[k]].trial(), folds.learnt(which[k]), folds.judged(which[k]), null));
        return new Move.Gather<>(new EvaluateMany(Losses.of(settings), models, hessians), then);
    }

    /** Sums the Hessians that have paid for themselves. */
    private Move renew(int[] left, int count, Supplier<Move> then) {
        Deque<Integer> wanting = new ArrayDeque<>();
        boolean together = false;
        for (int k : left) {
            NewtonMember fold = members[k];
            // A pass costs nearly as much for a few members as for all.
            int share = Math.max(1, members.length / (3 * left.length));
            lost[k] += share;
            lostTogether += hasOwn[k] ? 0 : share;
            boolean slow = fold.hasOvershot() || fold.passes() >= 3 + price / 8;
            if (fold.isBacktracking()) {
                continue;
            }
            if ((hasOwn[k] || count == 1)
                    ? lost[k] > price || fold.hasOvershot()
                    : slow && sharedIsFresh && lost[k] > 1) {
                wanting.add(k);
            }
            together |= !hasOwn[k] && count > 1 && !sharedIsFresh && (slow || lostTogether > price + members.length);
        }
        return together ? renewTogether(() -> renewEach(wanting, then)) : renewEach(wanting, then);
    }

    private Move renewTogether(Supplier<Move> then) {
        sharedIsFresh = true;
        lostTogether = 0;
        return new Move.Gather<>(new SumPartGrams(anchor(0), folds.eachPart()), parts -> {
            List<Gram> learnt = folds.training(List.of(parts), Gram::plus);
            return Move.share(
                    members.length,
                    k -> {
                        if (!hasOwn[k] || k == 0) {
                            members[k].adopt(learnt.get(k));
                            lost[k] = 0;
                        }
                    },
                    then);
        });
    }

    private Move renewEach(Deque<Integer> wanting, Supplier<Move> then) {
        if (wanting.isEmpty()) {
            return then.get();
        }
        int k = wanting.remove();
        hasOwn[k] = true;
        lost[k] = 0;
        return new Move.Gather<>(new SumPartGrams(anchor(k), new double[][] {folds.learnt(k)}), own -> {
            members[k].adopt(own[0]);
            return renewEach(wanting, then);
        });
    }

    private Anchor anchor(int fold) {
        return new Anchor(++anchors, Losses.of(settings), members[fold].marked(), 0);
    }
}
