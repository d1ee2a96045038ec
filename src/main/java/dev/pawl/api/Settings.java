package dev.pawl.api;

import dev.pawl.internal.setting.Setting;
import java.util.Objects;
import java.util.Optional;
import java.util.OptionalDouble;
import java.util.OptionalInt;
import org.jspecify.annotations.Nullable;

/**
 * What to fit and how. A fit minimises
 *
 * <pre>F(x, c) = Σ wᵢ·loss(aᵢᵀx + c, bᵢ) / Σ wᵢ + l1·‖x‖₁ + (l2/2)·‖x‖²</pre>
 *
 * <p>Settings are immutable. Every one has a default, and the defaults of the method come from the data.
 */
public final class Settings {

    private final Builder values;

    private Settings(Builder values) {
        this.values = values;
    }

    /** Starts from the defaults. */
    public static Builder builder() {
        return new Builder();
    }

    /** Starts from these settings. */
    public Builder toBuilder() {
        return new Builder(values);
    }

    /** The loss; squared by default. */
    public Loss loss() {
        return values.loss;
    }

    /** The weight of ‖x‖₁; 0 by default. */
    public double l1() {
        return values.l1;
    }

    /** The weight of ‖x‖²/2; 0 by default. */
    public double l2() {
        return values.l2;
    }

    /** Whether there is an unpenalised intercept; true by default. */
    public boolean intercept() {
        return values.intercept;
    }

    /** Whether the penalty applies to columns divided by their standard deviation; true by default. */
    public boolean standardize() {
        return values.standardize;
    }

    /** Whether each row is first scaled to length 1; false by default. */
    public boolean unitRows() {
        return values.unitRows;
    }

    /** The label that counts as +1 under the logistic loss; by default the later in sort order. */
    public Optional<String> positive() {
        return Optional.ofNullable(values.positive);
    }

    /** The method; {@link Solver#AUTO} by default. */
    public Solver solver() {
        return values.solver;
    }

    /** Whether the method runs exactly as its paper prints it; false by default. */
    public boolean paper() {
        return values.paper;
    }

    /** The step in units of 1/L. */
    public OptionalDouble step() {
        return values.step;
    }

    /** σ, where 1 − σ is the momentum. */
    public OptionalDouble sigma() {
        return values.sigma;
    }

    /** The steps of an epoch, in units of the number of rows. */
    public OptionalDouble epochLength() {
        return values.epochLength;
    }

    /** The share of steps that compute θ, m₁/m. */
    public OptionalDouble decreaseFraction() {
        return values.decreaseFraction;
    }

    /** The share of the spectral energy that the factor behind θ keeps. */
    public OptionalDouble energy() {
        return values.energy;
    }

    /** Whether SVRG-SD and SAGA-SD search the span of recent snapshots; true by default. */
    public boolean subspace() {
        return values.subspace;
    }

    /** The number of workers; one for each core by default. Small data gets fewer. */
    public OptionalInt workers() {
        return values.workers;
    }

    /** A fit has converged when its gap is at most this share of the objective; 1e-6 by default. */
    public double tol() {
        return values.tol.orElse(1e-6);
    }

    /** The tolerance, where one was set. Cross-validation holds its folds to it too, and otherwise to a looser one. */
    public OptionalDouble givenTol() {
        return values.tol;
    }

    /** The budget of passes over the data; 1000 by default. */
    public int maxPasses() {
        return values.maxPasses.orElse(1000);
    }

    /**
     * The budget, where one was set. Otherwise wide data that is solved down its columns gets ten times the default.
     */
    public OptionalInt givenMaxPasses() {
        return values.maxPasses;
    }

    /** The seed of all sampling. With one worker, the same seed gives the same model. */
    public long seed() {
        return values.seed;
    }

    /** Collects settings. Each method refuses a value out of range with a {@link BadInputException}. */
    public static final class Builder {
        private Loss loss = Loss.SQUARED;
        private double l1;
        private double l2;
        private boolean intercept = true;
        private boolean standardize = true;
        private boolean unitRows;
        private @Nullable String positive;
        private Solver solver = Solver.AUTO;
        private boolean paper;
        private OptionalDouble step = OptionalDouble.empty();
        private OptionalDouble sigma = OptionalDouble.empty();
        private OptionalDouble epochLength = OptionalDouble.empty();
        private OptionalDouble decreaseFraction = OptionalDouble.empty();
        private OptionalDouble energy = OptionalDouble.empty();
        private boolean subspace = true;
        private OptionalInt workers = OptionalInt.empty();
        private OptionalDouble tol = OptionalDouble.empty();
        private OptionalInt maxPasses = OptionalInt.empty();
        private long seed = 1;

        private Builder() {}

        private Builder(Builder other) {
            loss = other.loss;
            l1 = other.l1;
            l2 = other.l2;
            intercept = other.intercept;
            standardize = other.standardize;
            unitRows = other.unitRows;
            positive = other.positive;
            solver = other.solver;
            paper = other.paper;
            step = other.step;
            sigma = other.sigma;
            epochLength = other.epochLength;
            decreaseFraction = other.decreaseFraction;
            energy = other.energy;
            subspace = other.subspace;
            workers = other.workers;
            tol = other.tol;
            maxPasses = other.maxPasses;
            seed = other.seed;
        }

        /** Sets {@link Settings#loss()}. */
        public Builder loss(Loss value) {
            loss = Objects.requireNonNull(value);
            return this;
        }

        /** Sets {@link Settings#l1()}. */
        public Builder l1(double value) {
            Ranges.check(Setting.L1, value);
            l1 = value;
            return this;
        }

        /** Sets {@link Settings#l2()}. */
        public Builder l2(double value) {
            Ranges.check(Setting.L2, value);
            l2 = value;
            return this;
        }

        /** Sets {@link Settings#intercept()}. */
        public Builder intercept(boolean value) {
            intercept = value;
            return this;
        }

        /** Sets {@link Settings#standardize()}. */
        public Builder standardize(boolean value) {
            standardize = value;
            return this;
        }

        /** Sets {@link Settings#unitRows()}. */
        public Builder unitRows(boolean value) {
            unitRows = value;
            return this;
        }

        /** Sets {@link Settings#positive()}. */
        public Builder positive(String label) {
            positive = Objects.requireNonNull(label);
            return this;
        }

        /** Sets {@link Settings#solver()}. */
        public Builder solver(Solver value) {
            solver = Objects.requireNonNull(value);
            return this;
        }

        /** Sets {@link Settings#paper()}. */
        public Builder paper(boolean value) {
            paper = value;
            return this;
        }

        /** Sets {@link Settings#step()}. */
        public Builder step(double value) {
            Ranges.check(Setting.STEP, value);
            step = OptionalDouble.of(value);
            return this;
        }

        /** Sets {@link Settings#sigma()}. */
        public Builder sigma(double value) {
            Ranges.check(Setting.SIGMA, value);
            sigma = OptionalDouble.of(value);
            return this;
        }

        /** Sets {@link Settings#epochLength()}. */
        public Builder epochLength(double value) {
            Ranges.check(Setting.EPOCH_LENGTH, value);
            epochLength = OptionalDouble.of(value);
            return this;
        }

        /** Sets {@link Settings#decreaseFraction()}. */
        public Builder decreaseFraction(double value) {
            Ranges.check(Setting.DECREASE_FRACTION, value);
            decreaseFraction = OptionalDouble.of(value);
            return this;
        }

        /** Sets {@link Settings#energy()}. */
        public Builder energy(double value) {
            Ranges.check(Setting.ENERGY, value);
            energy = OptionalDouble.of(value);
            return this;
        }

        /** Sets {@link Settings#subspace()}. */
        public Builder subspace(boolean value) {
            subspace = value;
            return this;
        }

        /** Sets {@link Settings#workers()}. */
        public Builder workers(int value) {
            Ranges.check(Setting.WORKERS, value);
            workers = OptionalInt.of(value);
            return this;
        }

        /** Sets {@link Settings#tol()}. */
        public Builder tol(double value) {
            Ranges.check(Setting.TOL, value);
            tol = OptionalDouble.of(value);
            return this;
        }

        /** Sets {@link Settings#maxPasses()}. */
        public Builder maxPasses(int value) {
            Ranges.check(Setting.MAX_PASSES, value);
            maxPasses = OptionalInt.of(value);
            return this;
        }

        /** Sets {@link Settings#seed()}. */
        public Builder seed(long value) {
            seed = value;
            return this;
        }

        /** The settings so far. The builder can be used further. */
        public Settings build() {
            return new Settings(new Builder(this));
        }
    }
}
