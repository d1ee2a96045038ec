package dev.pawl.internal.problem.loss;

/** Probabilities from the margins of a row's classes. */
public final class Softmax {
    private Softmax() {}

    /** Replaces the margins from that place on by their probabilities. */
    public static void probabilities(double[] margins, int at, int classes) {
        double top = margins[at + likeliest(margins, at, classes)];
        double sum = 0;
        for (int k = at; k < at + classes; k++) {
            margins[k] = Math.exp(margins[k] - top);
            sum += margins[k];
        }
        for (int k = at; k < at + classes; k++) {
            margins[k] /= sum;
        }
    }

    /** The first class with the largest margin. */
    public static int likeliest(double[] margins, int at, int classes) {
        int best = 0;
        for (int k = 1; k < classes; k++) {
            best = margins[at + k] > margins[at + best] ? k : best;
        }
        return best;
    }

    /** The log odds of one class against all others. */
    public static double logOdds(double[] margins, int at, int classes, int label) {
        double top = Double.NEGATIVE_INFINITY;
        for (int k = 0; k < classes; k++) {
            top = k == label ? top : Math.max(top, margins[at + k]);
        }
        double sum = 0;
        for (int k = 0; k < classes; k++) {
            sum += k == label ? 0 : Math.exp(margins[at + k] - top);
        }
        return margins[at + label] - top - Math.log(sum);
    }
}
