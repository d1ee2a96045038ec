package dev.pawl.internal.path.wide;

import dev.pawl.internal.kernel.Cholesky;
import dev.pawl.internal.kernel.Vectors;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;

/**
 * The answers that a {@link RidgeMember} has found for other penalties. A ridge path is so smooth that the span of the
 * nearest few holds the next answer to within the tolerance, and searching it reads no data.
 */
final class AnswerSpan {
    private static final int KEPT = 24;
    private static final int USED = 5;

    private final List<Answer> answers = new ArrayList<>();

    private record Answer(double logPenalty, KernelPoint point) {}

    void add(double l2, KernelPoint point) {
        sortFrom(l2);
        answers.subList(Math.min(answers.size(), KEPT - 1), answers.size()).clear();
        answers.add(new Answer(Math.log(l2), point));
    }

    private void sortFrom(double l2) {
        answers.sort(Comparator.comparingDouble(answer -> Math.abs(answer.logPenalty() - Math.log(l2))));
    }

    /**
     * The Newton step within the span, and in the intercept if there is one.
     *
     * @param excess e, whose product with K is the gradient in α
     * @param curvatures each row's share of the Hessian
     */
    KernelPoint step(double l2, double[] excess, double[] curvatures, boolean intercept) {
        sortFrom(l2);
        int count = Math.min(USED, answers.size());
        double total = Vectors.sum(curvatures);
        double[] centres = new double[count];
        double[] descent = new double[count];
        double[] hessian = new double[count * count];
        double[] bend = new double[excess.length];
        for (int a = 0; a < count; a++) {
            KernelPoint own = answers.get(a).point();
            centres[a] = intercept ? Vectors.dot(curvatures, own.margins()) / total : 0;
            descent[a] = -Vectors.dot(excess, own.margins());
            bend(own, centres[a], curvatures, l2, bend);
            for (int b = 0; b <= a; b++) {
                hessian[a * count + b] =
                        Vectors.dot(bend, answers.get(b).point().margins());
            }
        }
        double[] mix = Cholesky.of(hessian, count, 1e-10).solve(descent);
        KernelPoint step =
                new KernelPoint(new double[excess.length], new double[excess.length], -Vectors.dot(mix, centres));
        for (int a = 0; a < count; a++) {
            Vectors.add(mix[a], answers.get(a).point().alpha(), step.alpha());
            Vectors.add(mix[a], answers.get(a).point().margins(), step.margins());
        }
        return step;
    }

    private static void bend(KernelPoint direction, double centre, double[] curvatures, double l2, double[] out) {
        double[] margins = direction.margins();
        double[] alpha = direction.alpha();
        for (int i = 0; i < out.length; i++) {
            out[i] = curvatures[i] * (margins[i] - centre) + l2 * alpha[i];
        }
    }
}
