package dev.pawl.internal.problem;

import dev.pawl.internal.kernel.Kernels;
import dev.pawl.internal.kernel.Vectors;
import java.util.Arrays;
import java.util.function.IntFunction;

/**
 * A linear model, z = aᵀx + c, in the units of some rows.
 *
 * @param coefficients x, which may have zeros after the last column as padding. With several classes it has, column
 *     after column, a number for each class, and last their intercepts.
 * @param classes the margins that a row has
 */
public record LinearModel(double[] coefficients, double intercept, int classes) {
    /** A model of one margin. */
    public LinearModel(double[] coefficients, double intercept) {
        this(coefficients, intercept, 1);
    }

    /** The coefficients of one class in the first columns. */
    public double[] ofClass(int label, int width) {
        if (classes == 1) {
            return Arrays.copyOf(coefficients, width);
        }
        double[] x = new double[width];
        Arrays.setAll(x, j -> coefficients[j * classes + label]);
        return x;
    }

    /** The intercept of one class. */
    public double intercept(int label) {
        return classes == 1 ? intercept : coefficients[coefficients.length - classes + label];
    }

    /** The model that has one of those for each class, over that many columns. */
    public static LinearModel joined(int classes, int width, IntFunction<LinearModel> ofClass) {
        if (classes == 1) {
            return ofClass.apply(0);
        }
        double[] all = new double[(width + 1) * classes];
        for (int label = 0; label < classes; label++) {
            LinearModel linear = ofClass.apply(label);
            for (int j = 0; j < width; j++) {
                all[j * classes + label] = linear.coefficients[j];
            }
            all[width * classes + label] = linear.intercept;
        }
        return new LinearModel(all, 0, classes);
    }

    /** The model of one class, which is this one itself where there is no other. */
    public LinearModel only(int label) {
        return classes == 1
                ? this
                : new LinearModel(ofClass(label, coefficients.length / classes - 1), intercept(label));
    }

    /** Each coefficient times the deviation of its column. */
    public double[] effects(double[] spreads) {
        double[] effects = new double[spreads.length * classes];
        for (int j = 0, at = 0; j < spreads.length; j++) {
            for (int label = 0; label < classes; label++, at++) {
                effects[at] = coefficients[at] * spreads[j];
            }
        }
        return effects;
    }

    /** The model of one margin with room for a pass over rows of that width. */
    public LinearModel padded(int width) {
        return classes > 1 ? this : new LinearModel(Arrays.copyOf(coefficients, Kernels.padded(width + 1)), intercept);
    }

    /** The model of those columns alone. One that it does not have, or −1, gets 0. */
    public LinearModel on(int[] columns) {
        int known = classes == 1 ? coefficients.length : coefficients.length / classes - 1;
        double[] picked = new double[classes == 1 ? columns.length : (columns.length + 1) * classes];
        for (int j = 0; j < columns.length; j++) {
            for (int label = 0; label < classes && columns[j] >= 0 && columns[j] < known; label++) {
                picked[j * classes + label] = coefficients[columns[j] * classes + label];
            }
        }
        int intercepts = picked.length - columns.length * classes;
        System.arraycopy(coefficients, known * classes, picked, picked.length - intercepts, intercepts);
        return new LinearModel(picked, intercept, classes);
    }

    /** The reverse: the model of that many columns, of which it has those. */
    public LinearModel spread(int[] columns, int width) {
        return joined(
                classes,
                width,
                k -> new LinearModel(Vectors.spread(ofClass(k, columns.length), columns, width), intercept(k)));
    }
}
