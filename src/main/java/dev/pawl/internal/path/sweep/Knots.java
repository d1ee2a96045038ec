package dev.pawl.internal.path.sweep;

import dev.pawl.api.Settings;
import dev.pawl.internal.kernel.Lagrange;
import dev.pawl.internal.problem.Penalty;
import java.util.ArrayList;
import java.util.Collections;
import java.util.Comparator;
import java.util.List;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/**
 * One fold's answers at some penalties, from which its answer at another is guessed. A ridge path is so smooth that a
 * cubic through the coarse search's answers is certified at once nearly everywhere.
 */
final class Knots {
    static final int MOST = 20;

    /** The knots of a guess that lies among them, and of one beyond them, which would magnify their errors. */
    private static final int AMONG = 4;

    private static final int BEYOND = 3;

    private final List<Knot> knots = new ArrayList<>();

    /** An answer, for the logarithm of l1 + l2 and l1's share of that. Floats are exact enough for a guess. */
    private record Knot(double place, double mix, float[] point) {}

    private static double place(Settings penalty) {
        return Math.log(penalty.l1() + penalty.l2());
    }

    private static double mix(Settings penalty) {
        return penalty.l1() / (penalty.l1() + penalty.l2());
    }

    boolean isEmpty() {
        return knots.isEmpty();
    }

    /** Keeps an answer in that unit, in place of any at nearly that penalty, and perhaps of the farthest. */
    void add(Settings penalty, double[] point, double unit) {
        float[] kept = new float[point.length];
        for (int j = 0; j < kept.length; j++) {
            kept[j] = (float) (point[j] / unit);
        }
        knots.removeIf(knot -> Math.abs(knot.place() - place(penalty)) < 0.02);
        knots.add(new Knot(place(penalty), mix(penalty), kept));
        if (knots.size() > MOST) {
            knots.remove(Collections.max(
                    knots, Comparator.comparingDouble(knot -> Math.abs(knot.place() - place(penalty)))));
        }
    }

    /** The guess by Lagrange's formula; null without a knot of that mix. Under l1 the nearest knot's zeros stay. */
    double @Nullable [] guess(Settings penalty, double unit, Penalty terms) {
        double place = place(penalty);
        List<Knot> near = knots.stream()
                .filter(knot -> Math.abs(knot.mix() - mix(penalty)) <= 1e-9 * mix(penalty))
                .sorted(Comparator.comparingDouble(knot -> Math.abs(knot.place() - place)))
                .limit(AMONG)
                .toList();
        if (near.isEmpty()) {
            return null;
        }
        boolean among = near.stream().anyMatch(knot -> knot.place() <= place + 1e-9)
                && near.stream().anyMatch(knot -> knot.place() >= place - 1e-9);
        List<Knot> used = near.subList(0, Math.min(near.size(), penalty.l1() > 0 ? 2 : among ? AMONG : BEYOND));
        double[] point = new double[used.get(0).point().length];
        double[] weights =
                Lagrange.weights(used.stream().mapToDouble(Knot::place).toArray(), place);
        IntStream.range(0, weights.length)
                .forEach(k -> add(unit * weights[k], used.get(k).point(), point));
        for (int j = 0; penalty.l1() > 0 && j < point.length; j++) {
            point[j] = terms.l1()[j] == 0 || point[j] * used.get(0).point()[j] > 0 ? point[j] : 0;
        }
        return point;
    }

    private static void add(double weight, float[] knot, double[] point) {
        for (int j = 0; j < point.length; j++) {
            point[j] += weight * knot[j];
        }
    }
}
