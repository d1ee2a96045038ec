package dev.pawl.internal.path.rows;

import dev.pawl.internal.data.gram.Gram;
import dev.pawl.internal.data.gram.GramSums;
import dev.pawl.internal.method.Move;
import dev.pawl.internal.newton.Evaluation;
import dev.pawl.internal.path.FoldFilling;
import dev.pawl.internal.path.Folds;
import dev.pawl.internal.path.PathShape;
import dev.pawl.internal.path.PointRequest;
import dev.pawl.internal.path.SharedPass;
import dev.pawl.internal.problem.loss.LossFunction;
import dev.pawl.internal.shard.pass.EvaluateMany;
import dev.pawl.internal.shard.pass.SumPartGrams;
import java.util.ArrayDeque;
import java.util.Arrays;
import java.util.Collections;
import java.util.Deque;
import java.util.List;
import java.util.Optional;
import java.util.function.Function;
import java.util.function.Supplier;
import java.util.stream.IntStream;

/**
 * Says when the folds get new Hessians: once the passes that were lost to the old ones have cost as much. Where rows
 * have few non-zeros, one pass sums every fold's own in the SIMD lanes. Elsewhere the folds share one sum, by parts, at
 * the curvature of the fit on all rows, and only one whose curvature proves too different gets its own.
 */
final class HessianSchedule {
    /** The lanes won on rows with fewer pairs of non-zeros than this, or than this share of all columns squared. */
    private static final double FEW_PAIRS = 150;

    private static final double SPARSE_PAIRS = 1.0 / 12;

    /** What a pass spends on a row's loss in each lane, in units of one of its numbers. */
    private static final double LOSS_COST = 40;

    /** A fold is slow once a point has taken it this many steps, and an eighth of what new Hessians cost. */
    private static final int SLOW_STEPS = 3;

    /** After a point that had to go back for Hessians, this many get theirs from their first pass. */
    private static final int EAGER_POINTS = 3;

    private final Folds parts;
    private final LossFunction loss;
    private final RowFold[] folds;
    private final KeptHessian[] hessians;
    private final SharedPass<Evaluation, Boolean> renewals = new SharedPass<>(this::renew);
    private final boolean inLanes;

    /** What new Hessians cost, in passes of one fold. */
    private final double price;

    /** The passes that each fold has lost since it got its Hessian, and those that all have since they shared one. */
    private final int[] lost;

    private int lostTogether;
    private final boolean[] hasOwn;
    private int solving;
    private boolean firstPass;
    private int eagerPoints;
    private boolean sharedIsFresh;
    private int anchors;

    /** The schedule of those folds, which are made later, on rows that store that many numbers each. */
    HessianSchedule(PathShape shape, LossFunction loss, double stored, RowFold[] folds) {
        this.parts = shape.folds();
        this.loss = loss;
        this.folds = folds;
        hessians = new KeptHessian[folds.length];
        lost = new int[folds.length];
        hasOwn = new boolean[folds.length];
        double square = (double) shape.width() * shape.width();
        inLanes = shape.meanPairs() < Math.max(FEW_PAIRS, SPARSE_PAIRS * square);
        // Filling a matrix and using it cost about as much as a sparse row does for each of its entries.
        price = inLanes
                ? folds.length * (shape.meanPairs() + 2 * square / shape.count()) / (LOSS_COST + 2 * stored)
                : 1 + 2 * GramSums.cost(stored, shape.width()) / (8 + stored / 3);
    }

    /** The steps of a fold with that Gram matrix. */
    KeptHessian keep(int fold, Gram gram, FoldFilling fills) {
        hessians[fold] = new KeptHessian(fold, gram, fills, renewals);
        return hessians[fold];
    }

    /** Turns to a point, and gives what the folds wait for before each step after their guess. */
    SharedPass<Evaluation, Boolean> begin(PointRequest request) {
        boolean afresh = request.approach() == PointRequest.Approach.FIRST && !loss.isQuadratic();
        if (afresh) {
            Arrays.fill(hasOwn, false);
            Arrays.fill(lost, 0);
            lostTogether = 0;
        }
        Arrays.stream(hessians).forEach(hessian -> hessian.begin(afresh));
        solving = request.folds(parts);
        firstPass = true;
        sharedIsFresh = false;
        return renewals;
    }

    /** Whether the next evaluation should sum Hessians too. Only that of the guesses does, as it serves all folds. */
    boolean isDueInPass() {
        boolean due = firstPass && inLanes && (eagerPoints-- > 0 || lostTogether >= 2 * price);
        firstPass = false;
        lostTogether = due ? 0 : lostTogether;
        return due;
    }

    /** Hands out any Hessians that a pass has summed for those folds. */
    void deliver(int[] which, EvaluateMany.Result[] results) {
        for (int k = 0; k < which.length; k++) {
            Optional.ofNullable(results[k].hessian()).ifPresent(hessians[which[k]]::adopt);
        }
    }

    private Move renew(int[] waiting, List<Evaluation> points, Function<List<Boolean>, Move> then) {
        Evaluation[] at = Arrays.stream(folds, 0, solving).map(RowFold::at).toArray(Evaluation[]::new);
        IntStream.range(0, waiting.length).forEach(k -> at[waiting[k]] = points.get(k));
        Supplier<Move> answer = () -> then.apply(Collections.nCopies(waiting.length, true));
        return inLanes ? renewInLanes(waiting, at, answer) : renewByParts(waiting, at, answer);
    }

    private Move renewInLanes(int[] waiting, Evaluation[] at, Supplier<Move> then) {
        lostTogether += folds.length;
        if (Arrays.stream(waiting)
                .noneMatch(k -> hessians[k].hasOvershot() || (hessians[k].steps() > 1 && lostTogether >= price))) {
            return then.get();
        }
        lostTogether = 0;
        eagerPoints = EAGER_POINTS;
        int[] all = IntStream.range(0, solving).toArray();
        EvaluateMany.Fold[] models = Arrays.stream(all)
                .mapToObj(k -> folds[k].request(at[k].point()))
                .toArray(EvaluateMany.Fold[]::new);
        return new Move.Gather<>(new EvaluateMany(loss, models, true), results -> {
            deliver(all, results);
            return then.get();
        });
    }

    private Move renewByParts(int[] waiting, Evaluation[] at, Supplier<Move> then) {
        Deque<Integer> alone = new ArrayDeque<>();
        boolean together = false;
        // A pass costs nearly as much for a few folds as for all.
        int share = Math.max(1, folds.length / (3 * waiting.length));
        for (int k : waiting) {
            lost[k] += share;
            lostTogether += hasOwn[k] ? 0 : share;
            boolean slow = hessians[k].hasOvershot() || hessians[k].steps() >= SLOW_STEPS + price / 8;
            boolean single = hasOwn[k] || solving == 1;
            if (single ? lost[k] > price || hessians[k].hasOvershot() : slow && sharedIsFresh && lost[k] > 1) {
                alone.add(k);
            }
            together |= !single && !sharedIsFresh && (slow || lostTogether > price + folds.length);
        }
        return together ? renewTogether(at[0], () -> renewEach(alone, at, then)) : renewEach(alone, at, then);
    }

    private Move renewTogether(Evaluation ofAllRows, Supplier<Move> then) {
        sharedIsFresh = true;
        lostTogether = 0;
        return new Move.Gather<>(new SumPartGrams(folds[0].anchor(++anchors, ofAllRows), parts.eachPart()), ofParts -> {
            List<Gram> learnt = parts.training(List.of(ofParts), Gram::plus);
            for (int k = 0; k < folds.length; k++) {
                if (!hasOwn[k] || k == 0) {
                    hessians[k].adopt(learnt.get(k));
                    lost[k] = 0;
                }
            }
            return then.get();
        });
    }

    private Move renewEach(Deque<Integer> wanting, Evaluation[] at, Supplier<Move> then) {
        if (wanting.isEmpty()) {
            return then.get();
        }
        int k = wanting.remove();
        hasOwn[k] = true;
        lost[k] = 0;
        return new Move.Gather<>(
                new SumPartGrams(folds[k].anchor(++anchors, at[k]), new double[][] {parts.learnt(k)}), sums -> {
                    hessians[k].adopt(sums[0]);
                    return renewEach(wanting, at, then);
                });
    }
}
