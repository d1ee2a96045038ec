package dev.pawl.internal.path.kernel;

import dev.pawl.internal.kernel.Kernels;
import dev.pawl.internal.kernel.Vectors;
import dev.pawl.internal.method.Move;
import dev.pawl.internal.path.SharedPass;
import dev.pawl.internal.problem.Box;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.function.BiFunction;
import java.util.function.DoubleFunction;
import java.util.function.Function;
import java.util.function.IntFunction;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/** One fold's use of the shared {@link Kernel}, on vectors that have the rows of one class after those of another. */
final class FoldKernel {
    private final int fold;
    private final Kernel kernel;
    private final KernelPath.Passes shared;
    private final Box box;
    private final int classes;
    private final int rows;
    private double passes;

    FoldKernel(int fold, Kernel kernel, KernelPath.Passes shared, Box box, int classes) {
        this.box = box;
        this.fold = fold;
        this.kernel = kernel;
        this.shared = shared;
        this.classes = classes;
        rows = kernel.rows().count();
    }

    /** K's diagonal, for each class. */
    double[] diagonal() {
        double[] diagonal = kernel.diagonal(fold);
        return joined(Collections.nCopies(classes, diagonal));
    }

    /** A·x, on the calling thread, for coefficients of one class after another. */
    double[] marginsOf(List<double[]> x) {
        List<double[]> margins =
                Stream.generate(() -> new double[rows]).limit(x.size()).toList();
        IntStream.range(0, x.size()).forEach(k -> kernel.addProduct(fold, x.get(k), margins.get(k)));
        return joined(margins);
    }

    /** The kernel of a face times a vector. */
    Move multiply(double[] vector, Face face, Function<double[], Move> then) {
        if (face.box().binds()) {
            return coefficients(vector, x -> margins(face.moving(x), then));
        }
        passes++;
        return ofBalanced(shared.products(), vector, images -> then.apply(joined(images)));
    }

    /** Whether any coefficient has a bound. */
    boolean isBounded() {
        return box.binds();
    }

    /** Finds the face that α lies on, and that face's kernel times α. */
    Move locate(double[] alpha, BiFunction<Face, double[], Move> then) {
        return coefficients(alpha, u -> {
            Face face = Face.at(box, u, this::weight, this::marginsOf);
            return margins(face.moving(u), margins -> then.apply(face, margins));
        });
    }

    /** Finds the duality gap of a point. */
    Move gap(KernelPoint point, double l2, DoubleFunction<Move> then) {
        return point.face().box().binds()
                ? coefficients(point.excess(), image -> then.apply(point.face().gap(image, this::weight, l2)))
                : multiply(
                        point.excess(),
                        Face.NONE,
                        image -> then.apply(Math.abs(Vectors.dot(point.excess(), image)) / (2 * l2)));
    }

    private double weight(int j) {
        return kernel.weight(j, fold);
    }

    private Move margins(List<double[]> x, Function<double[], Move> then) {
        passes += 0.5;
        return askEach(shared.margins(), x, new ArrayList<>(), margins -> then.apply(joined(margins)));
    }

    /** D·Aᵀ times a vector, for each class. */
    Move coefficients(double[] vector, Function<List<double[]>, Move> then) {
        passes += 0.5;
        return ofBalanced(shared.coefficients(), vector, then);
    }

    /** Each row of such a vector sums to 0 over the classes, so the last class's answer follows from the others'. */
    private Move ofBalanced(SharedPass<double[], double[]> pass, double[] vector, Function<List<double[]>, Move> then) {
        List<double[]> asked = IntStream.range(0, Math.max(1, classes - 1))
                .mapToObj(k -> Projection.ofClass(vector, k, rows))
                .toList();
        return askEach(pass, asked, new ArrayList<>(), answers -> {
            if (classes > 1) {
                double[] last = new double[answers.get(0).length];
                answers.forEach(answer -> Vectors.add(-1, answer, last));
                answers.add(last);
            }
            return then.apply(answers);
        });
    }

    private Move askEach(
            SharedPass<double[], double[]> pass,
            List<double[]> asked,
            List<double[]> answers,
            Function<List<double[]>, Move> then) {
        return answers.size() == asked.size()
                ? then.apply(answers)
                : pass.ask(fold, asked.get(answers.size()), answer -> {
                    answers.add(answer);
                    return askEach(pass, asked, answers, then);
                });
    }

    private double[] joined(List<double[]> parts) {
        if (parts.size() == 1) {
            return parts.get(0);
        }
        double[] all = new double[parts.size() * rows];
        IntStream.range(0, parts.size()).forEach(k -> System.arraycopy(parts.get(k), 0, all, k * rows, rows));
        return all;
    }

    /** Adds to margins what the levels get that the fold has not learnt from. */
    void addUnseen(double[] alpha, IntFunction<Kernel.Coefficient> ofClass, double[] margins) {
        for (int k = 0; k < classes; k++) {
            double[] effects = new double[rows];
            kernel.addUnseen(fold, Projection.ofClass(alpha, k, rows), ofClass.apply(k), effects);
            Kernels.BEST.axpy(1, effects, 0, margins, k * rows, rows);
        }
    }

    /** Those that it has asked for, where one serves all classes. */
    double passes() {
        return passes;
    }
}
