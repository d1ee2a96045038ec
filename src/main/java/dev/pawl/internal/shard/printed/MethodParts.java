package dev.pawl.internal.shard.printed;

/**
 * One of the papers' sequential methods, as the parts that it is put together from.
 *
 * @param saga whether the estimator updates its table (SAGA) or keeps the snapshot's (SVRG)
 * @param proximal whether the penalty enters by its proximal map, or by its gradient
 */
public record MethodParts(boolean saga, boolean proximal, Momentum momentum, Mean snapshot, Restart restart) {
    /** What turns the plain step yₖ into the iterate xₖ. */
    public enum Momentum {
        /** xₖ = yₖ. */
        NONE,
        /** Equation 7: xₖ = yₖ + (1 − σ)(x̂ₖ − x̂ₖ₋₁), with x̂ₖ = θₖ·xₖ₋₁. */
        DECREASE,
        /** SAGA-SDI: xₖ = yₖ + (1 − σ)(yₖ − xₖ₋₁). */
        EXTRAPOLATION,
        /** Katyusha's three sequences. */
        KATYUSHA
    }

    /** What the next snapshot is. */
    public enum Mean {
        /** The last iterate. */
        LAST,
        /** The mean of x₁ … xₘ. */
        ITERATES,
        /** The mean of x̂₁ … x̂ₘ, which without θ is that of x₀ … xₘ₋₁. */
        SCALED,
        /** SVRG-SDI: the mean of xₖ + (1 − σ)(xₖ − xₖ₋₁). */
        EXTRAPOLATED
    }

    /** Where the next epoch starts. */
    public enum Restart {
        /** At the snapshot. */
        SNAPSHOT,
        /** At the last iterate. */
        LAST,
        /** Algorithm 1 without strong convexity: at (xₘ − (1 − σ)·x̂ₘ)/σ. */
        UNWOUND
    }
}
