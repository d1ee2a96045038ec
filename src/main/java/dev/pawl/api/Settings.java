package dev.pawl.api;

import dev.pawl.internal.setting.Setting;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.OptionalDouble;
import java.util.OptionalInt;

/**
 * What to fit and how. Settings are immutable. Every one has a default, and the defaults of the method come from the
 * data. A fit minimises
 *
 * <pre>F(x, c) = Σ wᵢ·loss(aᵢᵀx + c, bᵢ) / Σ wᵢ + l1·‖x‖₁ + (l2/2)·‖x‖²</pre>
 */
public final class Settings {
    /** Among numbers by column, the name of that for all other columns. */
    public static final String ALL_COLUMNS = "*";

    private final SettingsFields values;

    private Settings(SettingsFields values) {
        this.values = values;
    }

    /** Starts from the defaults. */
    public static Builder builder() {
        return new Builder(new SettingsFields());
    }

    /** Starts from these settings. */
    public Builder toBuilder() {
        return new Builder(values.copy());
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

    /** Whether that holds for text columns' levels too; true by default. If not, rare levels shrink most. */
    public boolean standardizeLevels() {
        return values.standardizeLevels;
    }

    /** For the engine, which reaches this and the next by name. */
    double[] units() {
        return values.units;
    }

    Settings withUnits(double[] units) {
        return new Settings(values.withUnits(units));
    }

    /** Whether each row is first scaled to length 1; false by default. */
    public boolean unitRows() {
        return values.unitRows;
    }

    /** The label that counts as +1 under the logistic loss; by default the later in sort order. */
    public Optional<String> positive() {
        return Optional.ofNullable(values.positive);
    }

    /** The power of the Tweedie loss, between 1 and 2; 1.5 where none is given. */
    public OptionalDouble power() {
        return values.power;
    }

    /** Where the Huber loss turns linear. Where none is given, a fit takes it from a robust scale of the residuals. */
    public OptionalDouble huberDelta() {
        return values.huberDelta;
    }

    /** Whether the target of the logistic loss is a share from 0 to 1; false by default. */
    public boolean proportions() {
        return values.proportions;
    }

    /** What multiplies the rows' weights, by label. */
    public Optional<ClassWeights> classWeight() {
        return values.classWeight;
    }

    /** Factors on l1 and l2, by column; 0 leaves one unpenalised. Unnamed features go by their index in the file. */
    public Map<String, Double> penaltyFactor() {
        return values.penaltyFactor;
    }

    /** The least coefficients, by column, in the user's units. */
    public Map<String, Double> lower() {
        return values.lower;
    }

    /** The largest coefficients, by column, in the user's units. */
    public Map<String, Double> upper() {
        return values.upper;
    }

    /** Whether every coefficient is 0 or more; false by default. */
    public boolean nonnegative() {
        return values.nonnegative;
    }

    /** Whether the model gets standard errors, which needs a fit without a penalty; false by default. */
    public boolean standardErrors() {
        return values.standardErrors;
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

    /** Whether SVRG-SD and SAGA-SD search the span of recent snapshots, and a sample's Newton step; true by default. */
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

    /** The budget, where one was set. Otherwise wide data solved down its columns gets ten times the default. */
    public OptionalInt givenMaxPasses() {
        return values.maxPasses;
    }

    /** The seed of all sampling. With one worker, the same seed gives the same model. */
    public long seed() {
        return values.seed;
    }

    /** Collects settings. Each method refuses a value out of range with a {@link BadInputException}. */
    public static final class Builder {
        private final SettingsFields values;

        private Builder(SettingsFields values) {
            this.values = values;
        }

        /** Sets {@link Settings#loss()}. */
        public Builder loss(Loss value) {
            values.loss = Objects.requireNonNull(value);
            return this;
        }

        /** Sets {@link Settings#l1()}. */
        public Builder l1(double value) {
            Ranges.check(Setting.L1, value);
            values.l1 = value;
            return this;
        }

        /** Sets {@link Settings#l2()}. */
        public Builder l2(double value) {
            Ranges.check(Setting.L2, value);
            values.l2 = value;
            return this;
        }

        /** Sets {@link Settings#intercept()}. */
        public Builder intercept(boolean value) {
            values.intercept = value;
            return this;
        }

        /** Sets {@link Settings#standardize()}. */
        public Builder standardize(boolean value) {
            values.standardize = value;
            return this;
        }

        /** Sets {@link Settings#standardizeLevels()}. */
        public Builder standardizeLevels(boolean value) {
            values.standardizeLevels = value;
            return this;
        }

        /** Sets {@link Settings#unitRows()}. */
        public Builder unitRows(boolean value) {
            values.unitRows = value;
            return this;
        }

        /** Sets {@link Settings#positive()}. */
        public Builder positive(String label) {
            values.positive = Objects.requireNonNull(label);
            return this;
        }

        /** Sets {@link Settings#power()}. */
        public Builder power(double value) {
            Ranges.check(Setting.POWER, value);
            values.power = OptionalDouble.of(value);
            return this;
        }

        /** Sets {@link Settings#huberDelta()}. */
        public Builder huberDelta(double value) {
            Ranges.check(Setting.HUBER_DELTA, value);
            values.huberDelta = OptionalDouble.of(value);
            return this;
        }

        /** Sets {@link Settings#proportions()}. */
        public Builder proportions(boolean value) {
            values.proportions = value;
            return this;
        }

        /** Sets {@link Settings#classWeight()}. */
        public Builder classWeight(ClassWeights value) {
            values.classWeight = Optional.of(value);
            return this;
        }

        /** Sets {@link Settings#penaltyFactor()}. */
        public Builder penaltyFactor(Map<String, Double> value) {
            values.penaltyFactor = Ranges.checked(Setting.PENALTY_FACTOR, value);
            return this;
        }

        /** Sets {@link Settings#lower()}. */
        public Builder lower(Map<String, Double> value) {
            values.lower = Ranges.checked(Setting.LOWER, value);
            return this;
        }

        /** Sets {@link Settings#upper()}. */
        public Builder upper(Map<String, Double> value) {
            values.upper = Ranges.checked(Setting.UPPER, value);
            return this;
        }

        /** Sets {@link Settings#nonnegative()}. */
        public Builder nonnegative(boolean value) {
            values.nonnegative = value;
            return this;
        }

        /** Sets {@link Settings#standardErrors()}. */
        public Builder standardErrors(boolean value) {
            values.standardErrors = value;
            return this;
        }

        /** Sets {@link Settings#solver()}. */
        public Builder solver(Solver value) {
            values.solver = Objects.requireNonNull(value);
            return this;
        }

        /** Sets {@link Settings#paper()}. */
        public Builder paper(boolean value) {
            values.paper = value;
            return this;
        }

        /** Sets {@link Settings#step()}. */
        public Builder step(double value) {
            Ranges.check(Setting.STEP, value);
            values.step = OptionalDouble.of(value);
            return this;
        }

        /** Sets {@link Settings#sigma()}. */
        public Builder sigma(double value) {
            Ranges.check(Setting.SIGMA, value);
            values.sigma = OptionalDouble.of(value);
            return this;
        }

        /** Sets {@link Settings#epochLength()}. */
        public Builder epochLength(double value) {
            Ranges.check(Setting.EPOCH_LENGTH, value);
            values.epochLength = OptionalDouble.of(value);
            return this;
        }

        /** Sets {@link Settings#decreaseFraction()}. */
        public Builder decreaseFraction(double value) {
            Ranges.check(Setting.DECREASE_FRACTION, value);
            values.decreaseFraction = OptionalDouble.of(value);
            return this;
        }

        /** Sets {@link Settings#energy()}. */
        public Builder energy(double value) {
            Ranges.check(Setting.ENERGY, value);
            values.energy = OptionalDouble.of(value);
            return this;
        }

        /** Sets {@link Settings#subspace()}. */
        public Builder subspace(boolean value) {
            values.subspace = value;
            return this;
        }

        /** Sets {@link Settings#workers()}. */
        public Builder workers(int value) {
            Ranges.check(Setting.WORKERS, value);
            values.workers = OptionalInt.of(value);
            return this;
        }

        /** Sets {@link Settings#tol()}. */
        public Builder tol(double value) {
            Ranges.check(Setting.TOL, value);
            values.tol = OptionalDouble.of(value);
            return this;
        }

        /** Sets {@link Settings#maxPasses()}. */
        public Builder maxPasses(int value) {
            Ranges.check(Setting.MAX_PASSES, value);
            values.maxPasses = OptionalInt.of(value);
            return this;
        }

        /** Sets {@link Settings#seed()}. */
        public Builder seed(long value) {
            values.seed = value;
            return this;
        }

        /** The settings so far. The builder can be used further. */
        public Settings build() {
            return new Settings(values.copy());
        }
    }
}
