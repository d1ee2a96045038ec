package dev.pawl.internal.path.kernel;

import dev.pawl.internal.kernel.Cholesky;
import dev.pawl.internal.kernel.Vectors;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;

/**
 * The answers that a {@link KernelFold} has found for other penalties. A ridge path is so smooth that the span of the
 * nearest few holds the next answer to within the tolerance, and searching it reads no data.
 */
final class AnswerSpan {
    private static final int KEPT = 24;

    /** An answer that the nearer ones explain but for this share of its curvature is left out. */
    private static final double DEPENDENT = 1e-10;

    private final List<Answer> answers = new ArrayList<>();
    private final int used;

    private record Answer(double logPenalty, double[] alpha, double[] margins) {}

    /** A path whose curvature changes needs more answers. On the others they would cost more than the passes saved. */
    AnswerSpan(boolean quadratic) {
        used = quadratic ? 5 : 12;
    }

    boolean isEmpty() {
        return answers.isEmpty();
    }

    /** Keeps α and Kα. */
    void add(double l2, double[] alpha, double[] margins) {
        sortFrom(l2);
        answers.subList(Math.min(answers.size(), KEPT - 1), answers.size()).clear();
        answers.add(new Answer(Math.log(l2), alpha, margins));
    }

    private void sortFrom(double l2) {
        answers.sort(Comparator.comparingDouble(answer -> Math.abs(answer.logPenalty() - Math.log(l2))));
    }

    /** The Newton step within the span, and in those columns that have no penalty. */
    double[] step(double l2, KernelPoint from, double[][] free, int classes) {
        sortFrom(l2);
        int count = Math.min(used, answers.size());
        Projection projection = new Projection(free, from.curvatures(), classes);
        double[][] betas = new double[count][];
        double[] descent = new double[count];
        double[] hessian = new double[count * count];
        for (int a = 0; a < count; a++) {
            double[] image = answers.get(a).margins().clone();
            descent[a] = -Vectors.dot(from.excess(), image);
            betas[a] = projection.removeFrom(image);
            image = Vectors.times(image, from.curvatures());
            Vectors.add(l2, answers.get(a).alpha(), image);
            for (int b = 0; b <= a; b++) {
                hessian[a * count + b] = Vectors.dot(image, answers.get(b).margins());
            }
        }
        double[] mix = Cholesky.of(hessian, count, DEPENDENT).solve(descent);
        double[][] step = {
            new double[from.excess().length], new double[from.excess().length], new double[free.length * classes]
        };
        for (int a = 0; a < count; a++) {
            Vectors.add(mix[a], answers.get(a).alpha(), step[0]);
            Vectors.add(mix[a], answers.get(a).margins(), step[1]);
            Vectors.add(-mix[a], betas[a], step[2]);
        }
        return KernelPoint.join(step[0], step[1], step[2]);
    }
}
