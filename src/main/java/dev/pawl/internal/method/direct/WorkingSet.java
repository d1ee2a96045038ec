package dev.pawl.internal.method.direct;

import dev.pawl.internal.kernel.Vectors;
import dev.pawl.internal.method.Run;
import dev.pawl.internal.problem.Problem;
import dev.pawl.internal.problem.certificate.Snapshot;
import java.util.Arrays;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/** The columns worth solving for under an l1 penalty. */
public final class WorkingSet {
    private static final int FIRST = 64;

    /** A column whose gradient is this share of l1 may well want to join soon. */
    private static final double NEAR = 0.9;

    private WorkingSet() {}

    /** The non-zero columns, and as many again of those that most want to join them; null where they are too many. */
    static int @Nullable [] at(Run run, Snapshot snapshot) {
        double[] urge = urges(run.problem(), snapshot);
        int width = urge.length;
        int support = (int) Arrays.stream(urge).filter(Double::isInfinite).count();
        int limit = Math.min(run.widestGram(), Math.max(run.tuning().gramColumns(), support + support / 3));
        if (support > 0.9 * limit) {
            return null;
        }
        return keenest(urge, Math.min(Math.min(limit, width), Math.max(FIRST, 2 * support)));
    }

    /** The non-zero columns, and those that want to join them or nearly do: up to as many again, or that many. */
    public static int[] grown(Problem problem, Snapshot snapshot, int fewest) {
        double[] urge = urges(problem, snapshot);
        int[] near = IntStream.range(0, urge.length).filter(j -> urge[j] > NEAR).toArray();
        int size = Math.max(fewest, 2 * Vectors.nonzeros(snapshot.point()));
        return near.length <= size
                ? near
                : Arrays.stream(keenest(Vectors.pick(urge, near), size))
                        .map(k -> near[k])
                        .toArray();
    }

    private static int[] keenest(double[] urge, int size) {
        int width = urge.length;
        double[] sorted = urge.clone();
        Arrays.sort(sorted);
        double least = sorted[width - size];
        IntStream above = IntStream.range(0, width).filter(j -> urge[j] > least);
        IntStream level = IntStream.range(0, width).filter(j -> urge[j] == least);
        return IntStream.concat(above, level).limit(size).sorted().toArray();
    }

    /** The factor on l1 that would just keep every zero of the snapshot at 0. */
    static double strongestUrge(Problem problem, Snapshot snapshot) {
        return Arrays.stream(urges(problem, snapshot))
                .filter(Double::isFinite)
                .max()
                .orElse(0);
    }

    private static double[] urges(Problem problem, Snapshot snapshot) {
        double[] l1 = problem.penalty().l1();
        double[] urge = new double[problem.columns().width()];
        for (int j = 0; j < urge.length; j++) {
            double u = snapshot.point()[j];
            if (u != 0 || (l1[j] == 0 && problem.meanSquare(j) > 0)) {
                urge[j] = Double.POSITIVE_INFINITY;
            } else if (l1[j] > 0 && !problem.penalty().box().blocks(j, u, snapshot.gradient()[j])) {
                urge[j] = Math.abs(snapshot.gradient()[j]) / l1[j];
            }
        }
        return urge;
    }
}
