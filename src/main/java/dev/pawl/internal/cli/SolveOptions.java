package dev.pawl.internal.cli;

import dev.pawl.api.BadInputException;
import dev.pawl.api.Loss;
import dev.pawl.api.Settings;
import dev.pawl.api.Solver;
import dev.pawl.internal.wording.Words;
import java.util.Arrays;
import java.util.Optional;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Option;

/** The flags that state the problem, but for its penalty, and steer the method. */
final class SolveOptions {
    @Option(
            names = "--loss",
            paramLabel = "squared|logistic",
            order = 100,
            description = "Default: squared. Logistic takes any two labels.")
    private Loss loss = Loss.SQUARED;

    @Option(
            names = "--positive",
            paramLabel = "LABEL",
            order = 103,
            description = "The positive label. Default: the later in sort order.")
    private @Nullable String positive;

    @Option(names = "--no-intercept", order = 104, description = "Fit no intercept.")
    private boolean noIntercept;

    @Option(
            names = "--no-standardize",
            order = 105,
            description = "Penalise the raw columns, not those divided by their deviation.")
    private boolean noStandardize;

    @Option(names = "--unit-rows", order = 106, description = "Scale each row to length 1 first, as the paper does.")
    private boolean unitRows;

    @Option(
            names = "--tol",
            paramLabel = "X",
            order = 301,
            description = "Stop once the duality gap is this share of the objective. Default: 1e-6.")
    private @Nullable Double tol;

    @Option(
            names = "--max-passes",
            paramLabel = "N",
            order = 302,
            description =
                    "The budget of passes over the data. Default: 1000, or 10000 where auto solves wide data by columns.")
    private @Nullable Integer maxPasses;

    @Option(names = "--workers", paramLabel = "N", order = 303, description = "Default: one for each core.")
    private @Nullable Integer workers;

    @Option(
            names = "--seed",
            paramLabel = "N",
            order = 304,
            description = "With one worker, the same seed gives the same model. Default: 1.")
    private @Nullable Long seed;

    @Option(names = "--paper", order = 310, description = "Run the method exactly as printed, on one worker.")
    private boolean paper;

    @Option(
            names = "--step",
            paramLabel = "X",
            order = 311,
            description = "The step, in units of 1/L. Chosen by default, like the next five.")
    private @Nullable Double step;

    @Option(names = "--sigma", paramLabel = "X", order = 312, description = "The momentum is 1 - X.")
    private @Nullable Double sigma;

    @Option(
            names = "--epoch-length",
            paramLabel = "X",
            order = 313,
            description = "The steps of an epoch, in units of the number of rows.")
    private @Nullable Double epochLength;

    @Option(
            names = "--decrease-fraction",
            paramLabel = "X",
            order = 314,
            description = "The share of steps that compute theta: 0 is none, 1 is all.")
    private @Nullable Double decreaseFraction;

    @Option(
            names = "--energy",
            paramLabel = "X",
            order = 315,
            description = "The share of spectral energy that the factor behind theta keeps.")
    private @Nullable Double energy;

    @Option(names = "--no-subspace", order = 316, description = "Leave out the search in the span of recent snapshots.")
    private boolean noSubspace;

    Settings settings(Solver solver) {
        Settings.Builder settings = Settings.builder()
                .loss(loss)
                .intercept(!noIntercept)
                .standardize(!noStandardize)
                .unitRows(unitRows)
                .solver(solver)
                .paper(paper)
                .subspace(!noSubspace);
        Optional.ofNullable(positive).ifPresent(settings::positive);
        Optional.ofNullable(tol).ifPresent(settings::tol);
        Optional.ofNullable(maxPasses).ifPresent(settings::maxPasses);
        Optional.ofNullable(workers).ifPresent(settings::workers);
        Optional.ofNullable(seed).ifPresent(settings::seed);
        Optional.ofNullable(step).ifPresent(settings::step);
        Optional.ofNullable(sigma).ifPresent(settings::sigma);
        Optional.ofNullable(epochLength).ifPresent(settings::epochLength);
        Optional.ofNullable(decreaseFraction).ifPresent(settings::decreaseFraction);
        Optional.ofNullable(energy).ifPresent(settings::energy);
        return settings.build();
    }

    /** The solver of that name. */
    static Solver solver(String name) {
        return Arrays.stream(Solver.values())
                .filter(solver -> solver.toString().equalsIgnoreCase(name.strip()))
                .findFirst()
                .orElseThrow(() -> new BadInputException("there is no solver " + Words.quoted(name) + "; choose from "
                        + Arrays.toString(Solver.values())));
    }
}
