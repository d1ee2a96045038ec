package dev.pawl.internal.path.columns;

import dev.pawl.internal.kernel.ManyKernels;
import dev.pawl.internal.newton.WorkingSet;
import dev.pawl.internal.problem.Box;
import java.util.Arrays;
import java.util.List;

/**
 * A pass over all columns for their {@linkplain WorkingSet scores}, with the folds or one fold's classes in the SIMD
 * lanes.
 */
final class Screening {
    private final FoldColumns columns;
    private final ManyKernels.Models residuals;
    private final Request[] requests;
    private final Box box;
    private final double[] perWeight;
    private final double[] products;
    private final double[] scratch;
    private final WorkingSet.Scores[] found;

    /**
     * What a fold brings.
     *
     * @param sums those of its residuals, for each class
     * @param gradientError as the {@link Certificate} has it
     * @param least the l1 above which it wants to know the score of a column, at an l1 of 1
     */
    record Request(int fold, double[] sums, double gradientError, double least) {}

    private Screening(FoldColumns columns, ManyKernels.Models residuals, List<Request> requests) {
        this.columns = columns;
        this.residuals = residuals;
        this.requests = requests.toArray(Request[]::new);
        box = columns.terms.box();
        perWeight = requests.stream()
                .mapToDouble(request -> 1 / columns.rows.totals[request.fold()])
                .toArray();
        products = new double[residuals.lanes()];
        scratch = new double[residuals.lanes()];
        found = new WorkingSet.Scores[this.requests.length];
        Arrays.setAll(found, r -> new WorkingSet.Scores());
    }

    /** For each request, what it finds in one range of the columns. */
    static WorkingSet.Scores[] of(
            FoldColumns columns, int range, ManyKernels.Models residuals, List<Request> requests) {
        Screening screening = new Screening(columns, residuals, requests);
        boolean ofClasses = requests.get(0).sums().length > 1;
        for (int j = columns.start(range), end = columns.start(range + 1); j < end; j++) {
            if (ofClasses) {
                screening.lookForClasses(j);
            } else {
                screening.lookForFolds(j);
            }
        }
        return screening.found;
    }

    private void lookForFolds(int j) {
        columns.dot(j, residuals, products, scratch);
        for (int r = 0; r < requests.length; r++) {
            judge(j, r, descent(j, requests[r], products[requests[r].fold()], 0));
        }
    }

    private void lookForClasses(int j) {
        columns.dot(j, requests[0].fold(), residuals, products, scratch);
        double steepest = Double.NEGATIVE_INFINITY;
        for (int k = 0; k < requests[0].sums().length; k++) {
            double descent = descent(j, requests[0], products[k], k);
            steepest = descent > steepest ? descent : steepest;
        }
        judge(j, 0, steepest);
    }

    /** How steeply the summed loss falls as a coefficient of that class leaves 0. Against a bound it rises. */
    private double descent(int j, Request request, double product, int k) {
        double gradient = product - columns.centre(j, request.fold()) * request.sums()[k];
        return box.blocks(j, 0, gradient) ? -Math.abs(gradient) : Math.abs(gradient);
    }

    private void judge(int j, int r, double descent) {
        Request request = requests[r];
        double spread = columns.spread(j, request.fold());
        double size = descent * perWeight[r] + request.gradientError() * spread;
        double unit = columns.terms.factor(j) * columns.terms.rule().unit(j, spread);
        if (size > request.least() * unit && unit > 0 && spread > 0) {
            found[r].add(j, size / unit);
        }
    }
}
