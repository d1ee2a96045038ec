package dev.pawl.internal.online.tuning;

import dev.pawl.api.Settings;
import dev.pawl.api.Tuned;
import dev.pawl.internal.online.window.Decay;
import java.util.OptionalDouble;
import org.jspecify.annotations.Nullable;

/**
 * What the tuner chose, and what it goes on from after a restart.
 *
 * @param scores of a narrow window: each candidate's recent loss
 * @param finding of a wide one
 */
public record Choice(Tuned tuned, double[] scores, @Nullable Finding finding) {
    /**
     * The outcome of a trial.
     *
     * @param prior the penalty that would suit one row
     * @param row the last of the window that was tried
     */
    public record Finding(double prior, long row) {}

    static Choice of(Settings chosen, Decay decay, double[] scores, @Nullable Finding finding) {
        OptionalDouble halfLife = decay.fades() ? OptionalDouble.of(decay.halfLife()) : OptionalDouble.empty();
        return new Choice(new Tuned(chosen.l1(), chosen.l2(), halfLife), scores, finding);
    }
}
