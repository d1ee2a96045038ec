package dev.pawl.internal.terms;

import dev.pawl.internal.data.BlockBuilder;
import dev.pawl.internal.data.SparseBlock;
import dev.pawl.internal.input.cells.Variable;
import dev.pawl.internal.store.Json;
import java.util.List;
import java.util.Set;
import java.util.stream.Collectors;

/**
 * One summand of a model: a function of one or two variables that is linear in its coefficients. A term is learnt from
 * the rows without their target, and never changes. Where a method takes coefficients, they are the term's own.
 */
public sealed interface Term {
    /** Neighbouring features of a term that share a penalty, which is usually that. */
    record Part(String name, int width, double usualPenalty) {}

    /** What it is to a reader: line, curve, levels, words or pair. */
    String kind();

    List<Variable> variables();

    /** In the order of their features. None is empty. */
    List<Part> parts();

    /** The name of one of its features. */
    String feature(int place);

    /** Its mean over the training rows. */
    double mean(double[] x);

    /** The same kind of term, learnt from other rows. */
    Term learntFrom(Observations rows);

    /** Its fields in a model file, but for its variables and penalties. */
    Json json();

    /** Adds its nodes to a graph, and gives its effect on each class. */
    String onnx(TermGraph graph, List<double[]> x);

    /** The term with only those of its parts, of which it has one or more. */
    default Term keeping(Set<String> parts) {
        return this;
    }

    /** Such as {@code age} or {@code when.hour:shop}. No two terms of a model have the same. */
    default String name() {
        return variables().stream().map(Variable::name).collect(Collectors.joining(":"));
    }

    /** The number of its features. */
    default int width() {
        return parts().stream().mapToInt(Part::width).sum();
    }

    /** A term whose few features each row holds itself. */
    sealed interface Plain extends Term permits Line, Levels, Vocabulary {
        /** Adds a row's features to the open row of a builder, where the term's first has that place. */
        interface Writer {
            void add(int row, int first, BlockBuilder out);
        }

        Writer writer(Observations rows);
    }

    /** A term that gives each row one cell, and each cell its features. */
    sealed interface Coded extends Term permits Curve, Pair {
        /**
         * Each row's cell, and as a {@code TermBlock} has it its share of the way to the next; empty where all are 0.
         */
        record Cells(int[] cells, double[] shares) {}

        /** The features of each cell. */
        SparseBlock basis();

        Cells cells(Observations rows);

        /** Its value in each cell. */
        default double[] values(double[] x) {
            double[] values = new double[basis().rows()];
            basis().multiply(0, values.length, x, values);
            return values;
        }
    }
}
