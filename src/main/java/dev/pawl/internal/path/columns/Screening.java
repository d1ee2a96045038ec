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
        products = new double[residuals.lanes()];
        scratch = new double[residuals.lanes()];
        found = new WorkingSet.Scores[this.requests.length];
        Arrays.setAll(found, r -> new WorkingSet.Scores());
    }

    /** For each request, what it finds in one range of the columns. */
    static WorkingSet.Scores[] of(
            FoldColumns columns, int range, ManyKernels.Models residuals, List<Request> requests) {
        Screening screening = new Screening(columns, residuals, requests);
        for (int j = columns.start(range); j < columns.start(range + 1); j++) {
            screening.look(j);
        }
        return screening.found;
    }

    private void look(int j) {
        boolean ofClasses = requests[0].sums().length > 1;
        if (ofClasses) {
            columns.dot(j, requests[0].fold(), residuals, products, scratch);
        } else {
            columns.dot(j, residuals, products, scratch);
        }
        Box box = columns.terms.box();
        for (int r = 0; r < requests.length; r++) {
            Request request = requests[r];
            int fold = request.fold();
            double centre = columns.centre(j, fold);
            double steepest = Double.NEGATIVE_INFINITY;
            for (int k = 0; k < request.sums().length; k++) {
                double gradient = products[ofClasses ? k : fold] - centre * request.sums()[k];
                double size = box.blocks(j, 0, gradient) ? -Math.abs(gradient) : Math.abs(gradient);
                steepest = size > steepest ? size : steepest;
            }
            double spread = columns.spread(j, fold);
            double size = steepest / columns.rows.totals[fold] + request.gradientError() * spread;
            double unit = columns.terms.factor(j) * columns.terms.rule().unit(j, spread);
            if (size > request.least() * unit && unit > 0 && spread > 0) {
                found[r].add(j, size / unit);
            }
        }
    }
}
