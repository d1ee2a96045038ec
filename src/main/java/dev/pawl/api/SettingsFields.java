package dev.pawl.api;

import java.util.Map;
import java.util.Optional;
import java.util.OptionalDouble;
import java.util.OptionalInt;
import org.jspecify.annotations.Nullable;

/** The values behind {@link Settings} and its builder, with their defaults. Each is immutable. */
final class SettingsFields implements Cloneable {
    Loss loss = Loss.SQUARED;
    double l1;
    double l2;
    boolean intercept = true;
    boolean standardize = true;
    boolean standardizeLevels = true;
    /** No setting of the user's, but what the engine is told of the data: the units of the features that have one. */
    double[] units = new double[0];

    boolean unitRows;

    @Nullable
    String positive;

    Solver solver = Solver.AUTO;
    boolean paper;
    OptionalDouble step = OptionalDouble.empty();
    OptionalDouble sigma = OptionalDouble.empty();
    OptionalDouble epochLength = OptionalDouble.empty();
    OptionalDouble decreaseFraction = OptionalDouble.empty();
    OptionalDouble energy = OptionalDouble.empty();
    boolean subspace = true;
    OptionalInt workers = OptionalInt.empty();
    OptionalDouble tol = OptionalDouble.empty();
    OptionalInt maxPasses = OptionalInt.empty();
    long seed = 1;
    OptionalDouble power = OptionalDouble.empty();
    OptionalDouble huberDelta = OptionalDouble.empty();
    boolean proportions;
    Optional<ClassWeights> classWeight = Optional.empty();
    Map<String, Double> penaltyFactor = Map.of();
    Map<String, Double> lower = Map.of();
    Map<String, Double> upper = Map.of();
    boolean nonnegative;
    boolean standardErrors;

    SettingsFields withUnits(double[] ofFeatures) {
        SettingsFields copy = copy();
        copy.units = ofFeatures;
        return copy;
    }

    SettingsFields copy() {
        try {
            return (SettingsFields) clone();
        } catch (CloneNotSupportedException e) {
            throw new IllegalStateException(e);
        }
    }
}
