package dev.pawl.internal.path.kernel;

import dev.pawl.internal.kernel.Kernels;
import dev.pawl.internal.kernel.Vectors;
import dev.pawl.internal.method.Move;
import dev.pawl.internal.path.SharedPass;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.function.Function;
import java.util.function.IntFunction;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/** One fold's use of the shared {@link Kernel}, on vectors that have the rows of one class after those of another. */
final class FoldKernel {
    private final int fold;
    private final Kernel kernel;
    private final KernelPath.Passes shared;
    private final int classes;
    private final int rows;
    private double passes;

    FoldKernel(int fold, Kernel kernel, KernelPath.Passes shared, int classes) {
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

    /** K times a vector. */
    Move multiply(double[] vector, Function<double[], Move> then) {
        passes++;
        return ofBalanced(shared.products(), vector, images -> then.apply(joined(images)));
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
