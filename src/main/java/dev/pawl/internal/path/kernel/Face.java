package dev.pawl.internal.path.kernel;

import dev.pawl.internal.kernel.Vectors;
import dev.pawl.internal.problem.Box;
import java.util.ArrayList;
import java.util.List;
import java.util.function.Function;
import java.util.function.IntToDoubleFunction;

/**
 * Which coefficients rest on a bound. Under bounds x is the point of the box that is nearest to u = D·Aᵀα. On one face
 * of the box the others are still linear in α, by the kernel of their columns alone, and those that rest are an offset.
 *
 * @param unbounded u, for each class; empty where there are no bounds
 * @param offset what the resting coefficients add to the margins
 * @param squares Σ x²/D over them
 */
record Face(Box box, List<double[]> unbounded, double[] offset, double squares) {
    static final Face NONE = new Face(Box.NONE, List.of(), new double[0], 0);

    /** The face at u, where D has those entries. The function gives A·x. */
    static Face at(
            Box box,
            List<double[]> unbounded,
            IntToDoubleFunction weights,
            Function<List<double[]>, double[]> margins) {
        List<double[]> resting = new ArrayList<>();
        double squares = 0;
        for (double[] u : unbounded) {
            double[] x = box.clamp(u);
            for (int j = 0; j < x.length; j++) {
                x[j] = x[j] == u[j] ? 0 : x[j];
                squares += x[j] == 0 || weights.applyAsDouble(j) == 0 ? 0 : x[j] * x[j] / weights.applyAsDouble(j);
            }
            resting.add(x);
        }
        return new Face(
                box,
                unbounded,
                resting.stream().allMatch(Vectors::isZero) ? new double[0] : margins.apply(resting),
                squares);
    }

    /** Those margins with the offset, which are the same array where there is none. */
    double[] shifted(double[] margins) {
        return offset.length == 0 ? margins : Vectors.plus(margins, 1, offset);
    }

    /** Copies of those coefficients, with 0 for each that rests. */
    List<double[]> moving(List<double[]> coefficients) {
        List<double[]> moving = new ArrayList<>();
        for (double[] u : unbounded) {
            double[] x = coefficients.get(moving.size()).clone();
            for (int j = 0; j < x.length; j++) {
                x[j] = box.clamp(j, u[j]) == u[j] ? x[j] : 0;
            }
            moving.add(x);
        }
        return moving;
    }

    /**
     * The duality gap, from D·Aᵀe. The rows' derivatives ask for the coefficients v = u − D·Aᵀe/l2, and each adds
     * l2/(2·D) times the amount by which (x − v)² exceeds its least value within the bounds.
     */
    double gap(List<double[]> excess, IntToDoubleFunction weights, double l2) {
        double sum = 0;
        for (int k = 0; k < unbounded.size(); k++) {
            double[] u = unbounded.get(k);
            for (int j = 0; j < u.length; j++) {
                double wanted = u[j] - excess.get(k)[j] / l2;
                double x = box.clamp(j, u[j]);
                double best = box.clamp(j, wanted);
                sum += x == best ? 0 : (x - best) * ((x - wanted) + (best - wanted)) / weights.applyAsDouble(j);
            }
        }
        return l2 * sum / 2;
    }
}
