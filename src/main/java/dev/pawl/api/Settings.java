package dev.pawl.api;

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
    private static final int MAX_WORKERS = 256;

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
            require(value >= 0 && Double.isFinite(value), "l1", "a finite number, 0 or more", value);
            l1 = value;
            return this;
        }

        /** Sets {@link Settings#l2()}. */
        public Builder l2(double value) {
            require(value >= 0 && Double.isFinite(value), "l2", "a finite number, 0 or more", value);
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
            require(value > 0 && Double.isFinite(value), "step", "a finite number above 0", value);
            step = OptionalDouble.of(value);
            return this;
        }

        /** Sets {@link Settings#sigma()}. */
        public Builder sigma(double value) {
            sigma = share("sigma", value);
            return this;
        }

        /** Sets {@link Settings#epochLength()}. */
        public Builder epochLength(double value) {
            require(value > 0 && value <= 100, "epoch-length", "above 0 and at most 100, in units of the rows", value);
            epochLength = OptionalDouble.of(value);
            return this;
        }

        /** Sets {@link Settings#decreaseFraction()}. */
        public Builder decreaseFraction(double value) {
            require(value >= 0 && value <= 1, "decrease-fraction", "from 0 to 1", value);
            decreaseFraction = OptionalDouble.of(value);
            return this;
        }

        /** Sets {@link Settings#energy()}. */
        public Builder energy(double value) {
            energy = share("energy", value);
            return this;
        }

        /** Sets {@link Settings#subspace()}. */
        public Builder subspace(boolean value) {
            subspace = value;
            return this;
        }

        /** Sets {@link Settings#workers()}. */
        public Builder workers(int value) {
            require(value >= 1 && value <= MAX_WORKERS, "workers", "from 1 to " + MAX_WORKERS, value);
            workers = OptionalInt.of(value);
            return this;
        }

        /** Sets {@link Settings#tol()}. */
        public Builder tol(double value) {
            require(value >= 0 && value < 1, "tol", "0 or more and below 1", value);
            tol = OptionalDouble.of(value);
            return this;
        }

        /** Sets {@link Settings#maxPasses()}. */
        public Builder maxPasses(int value) {
            require(value >= 1, "max-passes", "1 or more", value);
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

        private static OptionalDouble share(String name, double value) {
            require(value > 0 && value <= 1, name, "above 0 and at most 1", value);
            return OptionalDouble.of(value);
        }

        private static void require(boolean holds, String name, String range, Number value) {
            if (!holds) {
                throw new BadInputException(name + " must be " + range + ", but is " + value);
            }
        }
    }
}
