package dev.pawl.internal.path.columns;

import dev.pawl.internal.kernel.Vectors;
import dev.pawl.internal.newton.Evaluation;
import dev.pawl.internal.newton.WorkingSet;
import dev.pawl.internal.problem.Penalty;
import dev.pawl.internal.problem.Problem;
import dev.pawl.internal.problem.Quadratic;
import dev.pawl.internal.problem.certificate.Snapshot;
import java.util.Arrays;
import java.util.SplittableRandom;
import java.util.stream.IntStream;

/**
 * The quadratic model of the mean loss around a point, for changing one coordinate at a time. Each column is centred by
 * its mean under the rows' curvatures hᵢ, which makes it orthogonal to the intercept, and yet sparse columns stay
 * sparse.
 *
 * <p>It keeps r = √h∘Δz, the change of the margins, so the quadratic term is ‖r‖²/2. With several classes each has its
 * r, and a row's Hessian is diag(p) − ppᵀ. With q = √w∘p/√h and the mix s = Σ q∘r over the classes, the term is then (Σ
 * ‖r‖² + Σ ‖q∘r‖² − ‖s‖²)/2. One class at a time is <em>in focus</em>, and sees the others through one vector.
 */
final class ColumnModel {
    /** With several classes, a coefficient at 0 is worth packing from this score on. */
    private static final double NEAR = 0.8;

    /** What is left of a column beside the intercept counts as no less than this share, which is rounding. */
    private static final double LEAST_DIAGONAL = 1e-13;

    /** Neighbouring columns that a sweep takes together, since they lie together in memory. */
    private static final int RUN = 4;

    /** The problem's coordinate of each of its own. Those of a class lie together, and its intercept comes last. */
    final int[] coordinates;

    /** The slope of each at the point, and its curvature. */
    final double[] gradient;

    final double[] diagonal;

    private final Problem problem;
    private final Workspace room;
    private final int classes;
    private final int[] firsts;
    private final int[] intercepts;
    private final double[] centres;
    private final double[] totals;

    /** The class in focus, its own coordinates, and its columns. */
    private int focus = -1;

    private int first;
    private int end;
    private int intercept;
    private PackedColumns packed;

    /** Its r with what the other classes add, less a multiple of √h; that multiple; and √hᵀ times the vector. */
    private double[] residual;

    private double shift;
    private double sum;

    /** The model at the point of a working set that the workspace has evaluated last. */
    ColumnModel(int fold, int[] set, Evaluation at, Workspace room) {
        this.problem = at.problem();
        this.room = room;
        classes = problem.classes();
        firsts = new int[classes + 1];
        intercepts = new int[classes];
        totals = new double[classes];
        coordinates = choose(at.snapshot());
        centres = new double[coordinates.length];
        diagonal = new double[coordinates.length];
        gradient = Vectors.pick(at.snapshot().gradient(), coordinates);
        for (int k = 0; k < classes; k++) {
            pack(fold, set, k);
        }
        Arrays.stream(room.changes).forEach(change -> Arrays.fill(change, 0));
        packed = room.packed[0];
        residual = room.changes[0];
    }

    private int[] choose(Snapshot at) {
        Penalty penalty = problem.penalty();
        int last = problem.scaling().interceptPlace();
        int[] chosen = new int[problem.size()];
        int count = 0;
        for (int k = 0; k < classes; k++) {
            for (int j = k; j < last; j += classes) {
                boolean near = classes == 1
                        || at.point()[j] != 0
                        || penalty.l1()[j] == 0
                        || WorkingSet.score(penalty, at, j) > NEAR;
                if (near
                        && problem.scaling().factor()[j / classes] > 0
                        && !penalty.box().fixes(j)) {
                    chosen[count++] = j;
                }
            }
            intercepts[k] = count;
            if (problem.scaling().intercept()) {
                chosen[count++] = last + k;
            }
            firsts[k + 1] = count;
        }
        return Arrays.copyOf(chosen, count);
    }

    private void pack(int fold, int[] set, int k) {
        int[] features = new int[intercepts[k] - firsts[k]];
        double[] factors = new double[features.length];
        for (int a = 0; a < features.length; a++) {
            features[a] = set[coordinates[firsts[k] + a] / classes];
            factors[a] = problem.scaling().factor()[coordinates[firsts[k] + a] / classes];
        }
        double[] curvatures = room.losses.curvatures(k, room.scratch[0]);
        totals[k] = Vectors.sum(curvatures);
        room.packed[k].pack(fold, features, factors, curvatures, new double[][] {centres, diagonal}, firsts[k]);
        if (classes > 1) {
            room.losses.couplings(k, room.packed[k].roots, room.couplings[k]);
        }
        boolean centred = problem.scaling().intercept();
        for (int c = firsts[k]; c < intercepts[k]; c++) {
            double squares = diagonal[c] + Double.MIN_NORMAL;
            centres[c] = centred ? centres[c] / totals[k] : 0;
            diagonal[c] = Math.max(squares - centres[c] * centres[c] * totals[k], LEAST_DIAGONAL * squares);
            gradient[c] -= centred ? recentring(c) * gradient[intercepts[k]] : 0;
        }
        if (centred) {
            diagonal[intercepts[k]] = totals[k];
        }
    }

    /** How far a column's centre here is from the one that it has in the problem. */
    private double recentring(int c) {
        int j = coordinates[c] / classes;
        return centres[c] - problem.scaling().centre()[j] * problem.scaling().factor()[j];
    }

    /** The step in the problem's coordinates that those changes of its own make. */
    double[] step(double[] changes) {
        double[] step = Vectors.spread(changes, coordinates, problem.size());
        for (int k = 0; problem.scaling().intercept() && k < classes; k++) {
            for (int c = firsts[k]; c < intercepts[k]; c++) {
                step[coordinates[intercepts[k]]] -= recentring(c) * changes[c];
            }
        }
        return step;
    }

    /** Writes its coordinates in a random order of short runs, class by class. */
    void shuffle(SplittableRandom random, int[] order) {
        for (int k = 0, at = 0; k < classes; k++) {
            for (int run : Vectors.permutation((firsts[k + 1] - firsts[k] + RUN - 1) / RUN, random)) {
                for (int c = firsts[k] + run * RUN, last = Math.min(c + RUN, firsts[k + 1]); c < last; c++) {
                    order[at++] = c;
                }
            }
        }
    }

    /** The slope of the model in a coordinate, after the changes so far. */
    double slope(int c) {
        if (c < first || c >= end) {
            turnTo(classOf(c));
        }
        return gradient[c]
                + (c == intercept ? sum + shift * totals[focus] : packed.dot(c - first, residual) - centres[c] * sum);
    }

    /** Changes a coordinate. */
    void move(int c, double change) {
        if (c < first || c >= end) {
            turnTo(classOf(c));
        }
        if (c == intercept) {
            shift += change;
        } else {
            packed.add(c - first, change, residual);
            sum += change * centres[c] * totals[focus];
            shift -= change * centres[c];
        }
    }

    /** The numbers that a coordinate's slope reads. */
    int length(int c) {
        int k = classOf(c);
        return c == intercepts[k] ? 0 : room.packed[k].length(c - firsts[k]);
    }

    /** Those that turning to every class reads, and so does a column of the Hessian beyond its coordinates' own. */
    long overhead() {
        return classes == 1 ? 0 : (long) classes * residual.length;
    }

    private int classOf(int c) {
        return classes == 1 ? 0 : coordinates[c] % classes;
    }

    private void turnTo(int k) {
        settle();
        focus = k;
        first = firsts[k];
        end = firsts[k + 1];
        intercept = intercepts[k];
        packed = room.packed[k];
        residual = classes == 1 ? room.changes[0] : room.scratch[0];
        if (classes > 1) {
            double[] changes = room.changes[k];
            double[] couplings = room.couplings[k];
            double[] mix = room.changes[classes];
            double[] others = room.scratch[1];
            for (int i = 0; i < mix.length; i++) {
                others[i] = mix[i] - couplings[i] * changes[i];
            }
            for (int i = 0; i < mix.length; i++) {
                residual[i] = changes[i] - couplings[i] * others[i];
            }
        }
        sum = Vectors.dot(packed.roots, residual);
        shift = 0;
    }

    /** Writes what the class in focus has changed back to its r and to the mix, and leaves none in focus. */
    private void settle() {
        if (focus < 0) {
            return;
        }
        Vectors.add(shift, packed.roots, residual);
        if (classes > 1) {
            double[] changes = room.changes[focus];
            double[] couplings = room.couplings[focus];
            double[] mix = room.changes[classes];
            double[] others = room.scratch[1];
            for (int i = 0; i < mix.length; i++) {
                changes[i] = residual[i] + couplings[i] * others[i];
            }
            for (int i = 0; i < mix.length; i++) {
                mix[i] = others[i] + couplings[i] * changes[i];
            }
        }
        focus = -1;
        end = 0;
    }

    /** The quadratic term. */
    double quadraticTerm() {
        settle();
        double twice = classes == 1 ? 0 : -Vectors.dot(room.changes[classes], room.changes[classes]);
        for (int k = 0; k < classes; k++) {
            twice += Vectors.dot(room.changes[k], room.changes[k]);
            if (classes > 1) {
                double[] coupled = multiply(room.couplings[k], room.changes[k], room.scratch[2]);
                twice += Vectors.dot(coupled, coupled);
            }
        }
        return twice / 2;
    }

    private static double[] multiply(double[] left, double[] right, double[] out) {
        for (int i = 0; i < out.length; i++) {
            out[i] = left[i] * right[i];
        }
        return out;
    }

    /** Keeps the changes so far, to {@link #restore} them. */
    void save() {
        settle();
        Arrays.setAll(room.saved, k -> {
            System.arraycopy(room.changes[k], 0, room.saved[k], 0, residual.length);
            return room.saved[k];
        });
    }

    void restore() {
        settle();
        for (int k = 0; k < room.saved.length; k++) {
            double[] spoilt = room.changes[k];
            room.changes[k] = room.saved[k];
            room.saved[k] = spoilt;
        }
    }

    /**
     * The Hessian over some coordinates. With the longest columns first, each entry costs the shorter one's numbers.
     */
    Quadratic hessian(int[] block) {
        settle();
        int size = block.length;
        if (classes == 1 && Arrays.stream(block).allMatch(c -> c == intercepts[0] || room.packed[0].isSparse(c))) {
            return ofSparse(block);
        }
        double[] matrix = new double[size * size];
        double[] column = room.scratch[2];
        Arrays.fill(column, 0);
        for (int a = 0; a < size; a++) {
            int k = classOf(block[a]);
            matrix[a * size + a] = diagonal[block[a]];
            if (block[a] != intercepts[k]) {
                room.packed[k].add(block[a] - firsts[k], 1, column);
                addEntries(block, a, k, column, centres[block[a]] * totals[k], matrix);
            }
            if (classes > 1) {
                addCrossEntries(block, a, column, matrix);
            }
            if (block[a] != intercepts[k]) {
                room.packed[k].add(block[a] - firsts[k], -1, column);
            }
        }
        return new Quadratic(IntStream.range(0, size).toArray(), matrix);
    }

    /** The intercept, which is orthogonal to all columns, stands in as one that has no numbers. */
    private Quadratic ofSparse(int[] block) {
        int size = block.length;
        double[] matrix = room.packed[0].products(block, intercepts[0]);
        for (int a = 0; a < size; a++) {
            matrix[a * size + a] = diagonal[block[a]];
            for (int b = 0; b < a; b++) {
                matrix[a * size + b] -= centres[block[a]] * centres[block[b]] * totals[0];
                matrix[b * size + a] = matrix[a * size + b];
            }
        }
        return new Quadratic(IntStream.range(0, size).toArray(), matrix);
    }

    private void addCrossEntries(int[] block, int a, double[] column, double[] matrix) {
        int k = classOf(block[a]);
        double[] coupled = room.scratch[0];
        double[] roots = room.packed[k].roots;
        double centre = block[a] == intercepts[k] ? -1 : centres[block[a]];
        for (int i = 0; i < coupled.length; i++) {
            coupled[i] = room.couplings[k][i] * (centre * roots[i] - column[i]);
        }
        for (int l = 0; l < classes; l++) {
            if (l != k) {
                double[] seen = multiply(room.couplings[l], coupled, room.scratch[1]);
                addEntries(block, a, l, seen, Vectors.dot(room.packed[l].roots, seen), matrix);
            }
        }
    }

    /** The products of a vector, which has that product with √h, with the later coordinates of one class. */
    private void addEntries(int[] block, int a, int k, double[] vector, double withRoots, double[] matrix) {
        boolean same = classOf(block[a]) == k;
        for (int b = a + 1; b < block.length; b++) {
            int c = block[b];
            if (classOf(c) == k) {
                double entry = c != intercepts[k]
                        ? room.packed[k].dot(c - firsts[k], vector) - centres[c] * withRoots
                        : same ? 0 : withRoots;
                matrix[a * block.length + b] = entry;
                matrix[b * block.length + a] = entry;
            }
        }
    }
}
