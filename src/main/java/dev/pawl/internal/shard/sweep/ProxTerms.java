package dev.pawl.internal.shard.sweep;

import dev.pawl.internal.kernel.SweepKernels;
import dev.pawl.internal.problem.Box;
import dev.pawl.internal.problem.Columns;
import dev.pawl.internal.problem.Penalty;
import dev.pawl.internal.problem.Problem;
import dev.pawl.internal.problem.Scaling;
import dev.pawl.internal.problem.certificate.Snapshot;
import java.util.Arrays;

/**
 * What the steps of one model need of each coordinate, around a snapshot: the slope of F there, the penalty and the
 * bounds. Changes are in a {@link #unit} of the margin, and slopes are shared out over the weight of the rows that
 * touch the column, so that floats hold them whatever the data's units. Terms that cancel were added as doubles.
 *
 * @param curvature the mean second derivative of the loss, by which the slopes were divided
 * @param slope under l1, that on the side where the coefficient is above 0
 * @param ridge negative for a coordinate that cannot move
 * @param kinks under l1 or bounds the four further fields of each coordinate, as the kernels have them; else empty
 * @param start the change at which the steps begin; empty for none
 */
public record ProxTerms(double unit, double curvature, float[] slope, float[] ridge, float[] kinks, float[] start) {
    static final int FIELDS = SweepKernels.State.KINKED - SweepKernels.State.SMOOTH;
    static final int BELOW = 0;
    static final int KINK = 1;
    static final int LOWER = 2;
    static final int UPPER = 3;

    /**
     * The terms at a snapshot, for steps from that point.
     *
     * @param all the columns of all rows that the steps go through, of which the problem may weigh only some
     */
    public static ProxTerms of(Problem problem, Columns all, Snapshot snapshot, double[] from) {
        Penalty penalty = problem.penalty();
        Scaling scaling = problem.scaling();
        double[] u = snapshot.point();
        // Where nearly all rows are certain or outliers, a step must still reckon with some curvature.
        double curvature = Math.max(snapshot.curvature(), 1e-6 * problem.usualCurvature());

        ProxTerms terms = new ProxTerms(
                problem.marginScale(),
                curvature,
                new float[u.length],
                new float[u.length],
                new float[penalty.hasL1() || penalty.box().hasRange() ? Math.multiplyExact(FIELDS, u.length) : 0],
                new float[Arrays.equals(from, u) ? 0 : u.length]);
        int width = scaling.factor().length;
        for (int j = 0, at = 0; j <= width; j++) {
            boolean everyRow = j == width || scaling.centre()[j] != 0;
            double present = everyRow ? all.moments().weight() : all.moments().present()[j];
            boolean moves = j == width || (scaling.factor()[j] != 0 && present > 0);
            for (int label = 0; label < scaling.classes(); label++, at++) {
                if (moves && !penalty.box().fixes(at)) {
                    terms.set(at, penalty, u[at], snapshot.gradient()[at], problem.weight() / (present * curvature));
                } else {
                    terms.ridge[at] = -1;
                }
            }
        }
        for (int at = 0; at < terms.start.length; at++) {
            terms.start[at] = (float) ((from[at] - u[at]) / terms.unit);
        }
        return terms;
    }

    private void set(int at, Penalty penalty, double u, double gradient, double share) {
        double smooth = gradient + penalty.l2()[at] * u;
        ridge[at] = (float) Math.min(share * penalty.l2()[at], 1e30);
        slope[at] = bounded(share / unit * (smooth + penalty.l1()[at]));
        if (kinks.length > 0) {
            Box box = penalty.box();
            kinks[FIELDS * at + BELOW] = bounded(share / unit * (smooth - penalty.l1()[at]));
            kinks[FIELDS * at + KINK] = (float) (-u / unit);
            kinks[FIELDS * at + LOWER] = box.binds() ? (float) ((box.lower()[at] - u) / unit) : Float.NEGATIVE_INFINITY;
            kinks[FIELDS * at + UPPER] = box.binds() ? (float) ((box.upper()[at] - u) / unit) : Float.POSITIVE_INFINITY;
        }
    }

    /** A column in odd units can have a penalty that no float holds, and whose exact size no longer matters. */
    private static float bounded(double slope) {
        return (float) (Math.abs(slope) < 1e30 ? slope : Math.copySign(1e30, slope));
    }

    /** The point after those changes from the snapshot's. What has stopped at 0 or at a bound is exactly there. */
    public double[] reached(double[] snapshot, float[] changes, Box box) {
        double[] point = new double[snapshot.length];
        for (int at = 0; at < point.length; at++) {
            point[at] = reached(at, snapshot[at], changes[at], box);
        }
        return point;
    }

    private double reached(int at, double u, float change, Box box) {
        if (kinks.length > 0 && change != 0) {
            if (change == kinks[FIELDS * at + LOWER] || change == kinks[FIELDS * at + UPPER]) {
                return !box.binds() ? Double.NaN : change < 0 ? box.lower()[at] : box.upper()[at];
            } else if (change == kinks[FIELDS * at + KINK]) {
                return 0;
            }
        }
        return u + unit * change;
    }
}
