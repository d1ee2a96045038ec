package dev.pawl.internal.online.tuning;

import dev.pawl.api.Settings;
import dev.pawl.internal.kernel.Vectors;
import dev.pawl.internal.online.intake.StreamDefinition;
import dev.pawl.internal.online.window.Decay;
import dev.pawl.internal.online.window.WindowProblem;
import dev.pawl.internal.problem.LinearModel;
import dev.pawl.internal.wording.InputFault;
import java.util.ArrayDeque;
import java.util.Deque;
import java.util.List;
import org.jspecify.annotations.Nullable;
import org.slf4j.LoggerFactory;

/**
 * Tunes a wide window. Now and then a trial holds out the newest rows, and climbs from the present choice for as long
 * as a neighbour predicts them clearly better. Between trials the penalty falls as the rows grow, as that of one prior
 * on the coefficients would, and the same rule carries it over from a trial's thinned rows.
 */
final class Trials {
    /** The factors between neighbours. */
    private static final double STRONGER = 2;

    private static final double LONGER = 3;

    /** A half-life of this share of the window is as good as none. */
    private static final double LONGEST = 0.5;

    private static final int SHORTEST = 25;

    /** A trial is due once this share of the rows that count is new, and this share of them judges. */
    private static final double DUE = 0.5;

    private static final double JUDGING = 0.125;
    private static final int FEWEST_JUDGES = 16;

    /** The usual fits of a trial, which are spread over the versions until the next is due, and the most. */
    private static final int USUAL_FITS = 5;

    private static final int MOST_FITS = 24;

    /** The standard errors by which a neighbour must win. One wild row alone makes at most 1. */
    private static final double CLEAR = 1.25;

    /** The penalty follows the rows in steps of this share, since each change costs the next refit its warm start. */
    private static final double STEP = 0.1;

    private final StreamDefinition.Tune tune;
    private final boolean choosesHalfLife;
    private Candidate leader;
    private double penalty = Double.NaN;
    private long tried;
    private long chosen;
    private @Nullable Trial trial;

    /** The prior is NaN until there are rows to guess it from. */
    private record Candidate(double prior, Decay decay) {}

    /** A step to a neighbour, as the factors on its prior and on its half-life. */
    private record Move(double prior, double halfLife) {}

    Trials(StreamDefinition goal, StreamDefinition.Tune tune, @Nullable Choice earlier) {
        this.tune = tune;
        choosesHalfLife = !Decay.of(goal.window()).fades();
        Choice.Finding finding = earlier == null ? null : earlier.finding();
        leader = new Candidate(
                finding == null ? Double.NaN : finding.prior(),
                new Decay((earlier == null
                                ? goal.window().halfLife()
                                : earlier.tuned().halfLife())
                        .orElse(Decay.NONE.halfLife())));
        tried = finding == null ? 0 : finding.row();
        chosen = tried;
    }

    Choice choose(WindowProblem problem, Lesson lesson) {
        long last = lesson.rows().last();
        long held = last - lesson.rows().first() + 1;
        if (tried == 0) {
            double weight = HoldOut.weight(held, leader.decay());
            double guess = new PenaltyScale(lesson.rows().recent(), problem.resolved(), tune).usual(weight);
            leader = new Candidate(guess / perPrior(weight), leader.decay());
        }
        double counting = Math.min((double) held, 2 * leader.decay().halfLife());
        if ((double) (last - tried) >= DUE * counting
                && JUDGING * (double) held >= FEWEST_JUDGES
                && (tune.choosesPenalty() || choosesHalfLife)) {
            trial = new Trial(
                    problem.resolved(), new HoldOut(lesson, (long) Math.max(FEWEST_JUDGES, JUDGING * counting)), held);
            chosen = tried == 0 ? 0 : chosen;
            tried = last;
        }
        double due = (double) (last - chosen) / (DUE * counting);
        chosen = last;
        for (double fits = due < 1 ? due * USUAL_FITS : MOST_FITS; trial != null && fits > 0; fits--) {
            trial = trial.step() ? trial : null;
        }
        double suited = leader.prior() * perPrior(HoldOut.weight(held, leader.decay()));
        penalty = Math.abs(suited / penalty - 1) < STEP ? penalty : suited;
        return Choice.of(
                PenaltyScale.penalised(problem.resolved(), tune, penalty),
                leader.decay(),
                new double[0],
                new Choice.Finding(leader.prior(), tried));
    }

    /** A ridge that suits rows of that weight falls with it, and a Lasso with its root. */
    private double perPrior(double weight) {
        return Math.pow(weight, tune.l1Ratio() / 2 - 1);
    }

    /** One climb, on the rows of one window. */
    private final class Trial {
        private final Settings settings;
        private final HoldOut rows;
        private final long held;
        private final Deque<Move> moves = new ArrayDeque<>();
        private @Nullable LinearModel model;
        private double[] losses = new double[0];
        private int fits;

        Trial(Settings settings, HoldOut rows, long held) {
            this.settings = settings;
            this.rows = rows;
            this.held = held;
            moves.add(new Move(1, 1));
            if (tune.choosesPenalty()) {
                moves.addAll(List.of(new Move(1 / STRONGER, 1), new Move(STRONGER, 1)));
            }
            if (choosesHalfLife) {
                moves.addAll(List.of(new Move(1, LONGER), new Move(1, 1 / LONGER)));
            }
        }

        /** Tries the next neighbour, and says whether there is another. A move that wins is made again. */
        boolean step() {
            Move move = moves.remove();
            Candidate next = neighbour(move);
            if (model != null && next.equals(leader)) {
                return !moves.isEmpty() && step();
            }
            try {
                LinearModel fitted = rows.fit(
                        weight -> PenaltyScale.penalised(settings, tune, next.prior() * perPrior(weight)),
                        next.decay(),
                        model);
                double[] found = rows.losses(fitted);
                if (model == null || beats(found, losses)) {
                    leader = next;
                    model = fitted;
                    losses = found;
                    moves.remove(new Move(1 / move.prior(), 1 / move.halfLife()));
                    moves.addFirst(move);
                }
            } catch (InputFault e) {
                LoggerFactory.getLogger(Trials.class).debug("these rows cannot be fitted, so the choice stays", e);
                return false;
            }
            return !moves.isEmpty() && ++fits < MOST_FITS;
        }

        private Candidate neighbour(Move move) {
            double longest = LONGEST * (double) held;
            double halfLife = Math.min(leader.decay().halfLife(), longest) * move.halfLife();
            return move.halfLife() == 1 || halfLife < SHORTEST
                    ? new Candidate(leader.prior() * move.prior(), leader.decay())
                    : new Candidate(
                            leader.prior(),
                            halfLife >= longest ? Decay.NONE : new Decay(PenaltyScale.rounded(halfLife)));
        }
    }

    private static boolean beats(double[] losses, double[] others) {
        double[] gains = Vectors.plus(others, -1, losses);
        return Vectors.sum(gains) > CLEAR * Math.sqrt(Vectors.dot(gains, gains));
    }
}
