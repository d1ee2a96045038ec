package dev.pawl.internal.path.kernel;

import dev.pawl.internal.method.Move;
import dev.pawl.internal.path.columns.FoldRows;
import dev.pawl.internal.problem.FeaturePenalties;
import java.util.List;
import java.util.function.Function;
import java.util.function.Supplier;

/**
 * Each fold's K = A·D·Aᵀ, which is never formed. D is diagonal, with l2 over the ridge on each coefficient, and with 0
 * for a column that has no penalty or says nothing.
 */
public interface Kernel {
    /** The work that comes before any other. */
    Move prepare(Supplier<Move> then);

    FoldRows rows();

    /** K's diagonal as it is for the centred columns. */
    double[] diagonal(int fold);

    /** An entry of a fold's D. */
    double weight(int j, int fold);

    /** Adds A·x to a vector. */
    void addProduct(int fold, double[] x, double[] out);

    /** Multiplies a vector of each of those folds by its K. */
    Move multiply(int[] folds, List<double[]> vectors, Function<List<double[]>, Move> then);

    /** D·Aᵀ times a vector of each of those folds. */
    Move coefficients(int[] folds, List<double[]> vectors, Function<List<double[]>, Move> then);

    /** A times coefficients of each of those folds. */
    Move margins(int[] folds, List<double[]> coefficients, Function<List<double[]>, Move> then);

    /** Adds to a fold's margins what the levels get that it has not learnt from. */
    default void addUnseen(int fold, double[] alpha, Coefficient coefficient, double[] margins) {}

    /** Gives a feature's coefficient from its entry of D·Aᵀα. */
    interface Coefficient {
        double of(int feature, double entry);
    }

    /** D's entry for a column with that spread. */
    static double weight(FeaturePenalties terms, int j, double spread) {
        double unit = terms.rule().unit(j, spread);
        return spread == 0 || terms.factor(j) == 0 ? 0 : 1 / (terms.factor(j) * unit * unit);
    }
}
