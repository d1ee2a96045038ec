package dev.pawl.internal.online.tuning;

import dev.pawl.internal.method.Tuning;
import dev.pawl.internal.online.intake.StreamDefinition;
import dev.pawl.internal.online.window.Decay;
import dev.pawl.internal.online.window.WindowProblem;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/**
 * Chooses the penalty and the half-life of each version: by a {@link Contest} of many candidates, or by {@link Trials}.
 */
public final class Tuner {
    /** Beyond this many coefficients, dozens of candidates would cost more than all else. */
    private static final int MOST_FOR_A_CONTEST = 2000;

    private final StreamDefinition goal;
    private final StreamDefinition.Tune tune;

    /** The half-life where it goes by time. The candidates then get rows that it has weighted. */
    private final Decay byTime;

    private @Nullable Contest contest;
    private @Nullable Trials trials;
    private Decay decay;

    /** A tuner that goes on from a choice under the same definition, which was made at that row. */
    public Tuner(StreamDefinition goal, StreamDefinition.Tune tune, @Nullable Choice choice, long row) {
        this.goal = goal;
        this.tune = tune;
        decay = Decay.of(goal.window());
        byTime = decay.byTime() ? decay : Decay.NONE;
        if (choice != null && choice.finding() != null) {
            trials = new Trials(goal, tune, choice);
        } else {
            contest = new Contest(goal, tune, choice == null ? new double[0] : choice.scores(), row);
        }
        Optional.ofNullable(choice).ifPresent(this::adopt);
    }

    /** That of the last choice. */
    public Decay decay() {
        return decay;
    }

    /** Chooses for a window, unless the checkpoint throws. Once a window has been wide, it stays with trials. */
    public Choice choose(WindowProblem problem, Tuning tuning, Runnable checkpoint) {
        Lesson lesson = Lesson.of(problem, byTime, tuning, checkpoint);
        if (contest != null
                && !goal.hasTerms()
                && (long) problem.features().width() * lesson.classes() <= MOST_FOR_A_CONTEST) {
            return adopt(contest.choose(problem, lesson));
        }
        contest = null;
        trials = trials == null ? new Trials(goal, tune, null) : trials;
        return adopt(trials.choose(problem, lesson));
    }

    private Choice adopt(Choice choice) {
        decay = byTime.fades() ? byTime : new Decay(choice.tuned().halfLife().orElse(Decay.NONE.halfLife()));
        return choice;
    }
}
