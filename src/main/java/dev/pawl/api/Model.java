package dev.pawl.api;

import java.io.IOException;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import java.util.OptionalDouble;

/** An immutable fitted model, with the proof of how near the optimum it is. Threads may share it. */
public interface Model {
    /** The loss that was minimised. */
    Loss loss();

    /**
     * One number for each feature, in the user's units. The array is a copy. A multinomial model has only those by
     * class.
     */
    double[] coefficients();

    /** The intercept; 0 where none was fitted. A multinomial model has only those by class. */
    double intercept();

    /** The labels of a multinomial model, in order; empty for any other. */
    default List<String> classes() {
        return List.of();
    }

    /** The coefficients of one of the {@link #classes}. */
    default double[] coefficients(String label) {
        throw new BadInputException("the model has no class " + label);
    }

    /** The intercept of one of the {@link #classes}. */
    default double intercept(String label) {
        throw new BadInputException("the model has no class " + label);
    }

    /** The probability of each of the {@link #classes}, in their order. */
    default Map<String, Double> probabilities(Row row) {
        return Map.of();
    }

    /**
     * Where they were asked for, the standard error of each coefficient, with NaN for a redundant one; otherwise empty.
     */
    default double[] standardErrors() {
        return new double[0];
    }

    /** That of the intercept. */
    default OptionalDouble interceptStandardError() {
        return OptionalDouble.empty();
    }

    /** The name of each feature of a table, as {@code column} or {@code column=level}; empty for positional rows. */
    List<String> features();

    /** The terms of a model that has any beyond plain numbers and levels, the most important first. */
    default List<RankedTerm> terms() {
        return List.of();
    }

    /**
     * Splits a row's margin, less any offset, into {@code intercept} and an effect of each term or column. Under the
     * multinomial loss each name ends with an underscore and a class.
     */
    default Map<String, Double> explain(Row row) {
        return Map.of();
    }

    /** Its loss and penalties, to fit other rows with. How to solve is left to the defaults. */
    default Settings settings() {
        return Settings.builder().loss(loss()).build();
    }

    /** F at these very coefficients. */
    double objective();

    /** An upper bound on F − F*. Empty where there is no penalty: the fit then stops on its scaled gradient. */
    OptionalDouble gap();

    /** Whether the fit met its tolerance. */
    default boolean converged() {
        return stopReason() == StopReason.CONVERGED;
    }

    /** Why the fit ended. */
    StopReason stopReason();

    /** The method that ran; never {@link Solver#AUTO}. */
    Solver solver();

    /** The passes over the data that the fit took, set-up included. */
    double passes();

    /** What the solver chose, changed or left out. */
    List<String> notices();

    /**
     * Predicts from a raw row. Features that the model does not know count for nothing; {@link #notices(Row)} tells of
     * them.
     */
    Prediction predict(Row row);

    /**
     * What {@link #predict} fills in or passes over in that row: columns that it lacks, names and levels that the model
     * does not know, or too few numbers. Empty for a row that is whole.
     */
    default List<String> notices(Row row) {
        return List.of();
    }

    /** Writes the model file. A file of that name is replaced whole or not at all. */
    void save(Path file) throws IOException;
}
