package dev.pawl.internal.problem;

import dev.pawl.internal.kernel.Vectors;
import java.util.Arrays;

/** Some of the solver's columns, and last the intercept's where there is one. */
public record Subframe(int[] columns, double[] factor, double[] centre, boolean intercept, int classes) {
    /** Those columns of a problem, in rising order. */
    public static Subframe of(Problem problem, int[] columns) {
        Scaling scaling = problem.scaling();
        return new Subframe(
                columns,
                Vectors.pick(scaling.factor(), columns),
                Vectors.pick(scaling.centre(), columns),
                scaling.intercept(),
                scaling.classes());
    }

    /** The numbers in one of its rows. */
    public int width() {
        return columns.length + (intercept ? 1 : 0);
    }

    /** Its coordinates in that problem. */
    public int[] coordinates(Problem problem) {
        int[] places = new int[width() * classes];
        Arrays.setAll(
                places,
                at -> at % classes
                        + (at / classes < columns.length
                                ? columns[at / classes] * classes
                                : problem.scaling().interceptPlace()));
        return places;
    }
}
